"""A spectrometer's folder, whoever made it."""

from __future__ import annotations

import os

from ..errors import InputError
from .acquisition import Acquisition
from .bruker import read_bruker
from .varian import read_varian


def read_folder(folder: str) -> Acquisition:
    if not os.path.isdir(folder):
        raise InputError(f"{folder} is not a folder")
    for name, reader in (("acqus", read_bruker), ("procpar", read_varian)):
        if os.path.isfile(os.path.join(folder, name)):
            return reader(folder)
    raise InputError(f"{folder} holds neither Bruker's acqus nor Varian's procpar; name the experiment's own folder")
