"""The flags that NMRPipe's programs have in common."""

from __future__ import annotations

from ...formats.staging import Staging
from ...options.common import MAX_MEMORY
from ...options.flags import Flags
from ...options.kinds import INTEGER
from ...options.option import Option
from ..flags.streams import IN, OUT, OVERWRITE, outputs

IGNORED_VERBOSE = Option(
    "-verb", "Accepted; there is no progress to show.", INTEGER, optional=True, opposites=("-noverb",)
)
_IN_PLACE = Option("-inPlace", "The output may replace the input.")
COMMON = (IN, OUT, OVERWRITE, _IN_PLACE, IGNORED_VERBOSE, MAX_MEMORY)


def outputs_or_in_place(flags: Flags, out: str | None, overwrite: bool = False) -> Staging:
    """As `outputs`, but with -inPlace the output may replace any file, even the input."""
    return Staging() if flags["-inPlace"] else outputs(flags, out, overwrite=overwrite)
