"""How the package speaks of its input: an error stops the job, a note does not."""

import warnings


class InputError(ValueError):
    """Bad input. The message is one line that names the cause and, where known, the remedy."""


class UnsupportedError(InputError):
    """The command line asks for something that only the original command has. Nothing has been read or written."""


class InputNote(UserWarning):
    """Something in the input was unusual and has been dealt with."""


def note(message: str) -> None:
    warnings.warn(message, InputNote, stacklevel=2)


def printable(text: str) -> str:
    """On one line, and with nothing that a terminal would act on."""
    return "".join(char if char.isprintable() else repr(char)[1:-1] for char in text)
