"""Just enough of NMRPipe's macro language to run the Rance-Kay macros: they are translated to Python."""

import contextlib
import re

import numpy as np


class _Exit(Exception):
    pass


def _translated(source):
    source = re.sub(r"/\*.*?\*/|\(void\)", "", source).replace("^", "**")
    source = re.sub(r"for\s*\(\s*(\w+) = 0; \1 < (\w+); \1\+\+\s*\)", r"for \1 in range(\2)", source)
    lines, depth = [], 0
    for text, end in re.findall(r"([^;{}]*)([;{}])", source):
        text = " ".join(text.split())
        if text.startswith("float "):
            text = "; ".join(f"{name} = zeros({size})" for name, size in re.findall(r"(\w+)\[(\w+)\]", text))
        lines.append("    " * depth + text + ":" * (end == "{"))
        depth += {"{": 1, "}": -1}.get(end, 0)
    return "\n".join(lines)


def run_macro(source, rows, **variables):
    """Calls the macro once for each row (reals, then imaginaries), as with -noRd -noWr."""
    unread, written = list(rows.ravel()), []

    def leave(_):
        raise _Exit

    def read(_, into, size):
        into[: size // 4] = [unread.pop(0) for _ in range(size // 4)]

    def copy(to, source, count, to_start=0, source_start=0):
        to[to_start : to_start + count] = source[source_start : source_start + count]

    functions = {
        "exit": leave,
        "integer": int,
        "zeros": lambda size: np.zeros(size, "f4"),
        "dReadB": read,
        "dWrite": lambda _, values, size: written.extend(values[: size // 4]),
        "vvCopy": copy,
        "vvCopyOff": copy,
        "vvAdd": lambda a, b, count: copy(a, a[:count] + b[:count], count),
        "vvSub": lambda a, b, count: copy(a, a[:count] - b[:count], count),
        "vNeg": lambda a, count: copy(a, -a, count),
    }
    known = {"xSize": rows.shape[1] / 2, "wordLen": 4, "inUnit": 0, "outUnit": 1, **variables}
    for row in range(1, len(rows) + 1):
        with contextlib.suppress(_Exit):
            exec(_translated(source), {**functions, **known, "sliceCode": row})
    assert not unread
    return np.array(written).reshape(rows.shape)
