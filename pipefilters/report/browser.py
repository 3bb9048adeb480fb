"""Show a page in the user's browser."""

from __future__ import annotations

import os
import sys
import tempfile
from pathlib import Path

from ..errors import note


def write_temporary_page(html: str) -> str:
    """Returns the file's name. The file stays, since a browser reads it after this process has ended."""
    with tempfile.NamedTemporaryFile("w", encoding="utf-8", prefix="nusView-", suffix=".html", delete=False) as file:
        file.write(html)
    return file.name


def open_in_browser(path: str) -> None:
    import webbrowser

    has_screen = sys.platform == "darwin" or os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY")
    if not (has_screen and webbrowser.open(Path(path).as_uri())):
        note("no browser could be opened; open that file yourself, or give -out")
