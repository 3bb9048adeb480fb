"""Runs the cases and sums up what they write. `make record` stores that in outputs.json."""

import contextlib
import hashlib
import io
import itertools
import json
import os
import re
import tempfile
from pathlib import Path

os.environ["OPENBLAS_NUM_THREADS"] = "1"  # as the commands set it
os.environ.pop("PIPEFILTERS_METHOD", None)

import numpy as np
from recorded.cases import CASES, INPUTS

from pipefilters.cli.main import run
from pipefilters.formats.reading import read

OUTPUTS = Path(__file__).with_name("outputs.json")
SKETCH_SIZE = 6
_COMMENT_BYTES = slice(4 * 312, 4 * 352)  # of a header; they hold the version
_NUMBER = re.compile(r"(?<![\w.])[-+]?\d+\.?\d*(?:e[-+]?\d+)?")


def _files():
    return {path for path in Path().rglob("*") if path.is_file()}


def _sketch(values):
    """The norm, then sums with random signs. A change of any kind moves each sum by about its own norm."""
    values = np.asarray(values, float).ravel()
    signs = np.random.RandomState(0).choice([-1, 1], (SKETCH_SIZE, len(values)))
    return [float(f"{figure:.7g}") for figure in (np.linalg.norm(values), *(signs @ values))]


def _digest(content):
    return hashlib.sha256(content).hexdigest()[:16]


def _summed_up_text(text):
    text = re.sub(r"pipefilters \d+\.\d+\.\d+", "pipefilters", text).replace(os.getcwd(), "")
    return {"digest": _digest(text.encode()), "sketch": _sketch(_NUMBER.findall(text))}


def _template(path):
    """The name of a file, or of the numbered files that it is one of."""
    return re.sub(r"\d{3,}", lambda number: f"%0{len(number[0])}d", path.as_posix())


def _summed_up(name, paths):
    path = paths[0]
    content = path.read_bytes()
    if path.suffix == ".json":
        report = json.loads(content)
        return _summed_up_text(json.dumps([report[key] for key in ("settings", "phases", "noise", "validation")]))
    if path.name in ("ser", "ser_full"):
        return {"digest": _digest(content), "sketch": _sketch(np.frombuffer(content, "<i4"))}
    if path.name in ("fid", "fid_full"):
        return {"digest": _digest(content), "sketch": _sketch(np.frombuffer(content, ">f4"))}
    if not content.startswith(bytes(4)):
        return _summed_up_text(content.decode())
    stream = read(name)
    axes = [
        f"{axis.label} {axis.length} {axis.ppm()[0]:.2f} {axis.ppm()[-1]:.2f}" if axis.sw else str(axis.length)
        for axis in stream.header.axes
    ]
    contents = (each.read_bytes() for each in paths)
    unsigned = b"".join(each[: _COMMENT_BYTES.start] + each[_COMMENT_BYTES.stop :] for each in contents)
    return {"digest": _digest(unsigned), "axes": axes, "sketch": _sketch(np.concatenate(list(stream.pieces)))}


def outputs_of(lines):
    """Run the lines in the working folder, and sum up each new file and what was printed on standard output."""
    before, printed, said = _files(), io.StringIO(), io.StringIO()
    for line in lines:
        name, *words = line.split()
        with contextlib.redirect_stdout(printed), contextlib.redirect_stderr(said):
            status = run(name, words)
        assert status == 0, f"{line}: {said.getvalue()}"
    written = sorted(path for path in _files() - before if path.suffix != ".html")
    outputs = {name: _summed_up(name, list(paths)) for name, paths in itertools.groupby(written, _template)}
    return outputs | ({"stdout": _summed_up_text(printed.getvalue())} if printed.getvalue() else {})


def link_inputs(folder):
    for path in Path(folder).iterdir():
        Path(path.name).symlink_to(path)


def main():
    with tempfile.TemporaryDirectory() as root:
        os.mkdir(inputs := os.path.join(root, "inputs"))
        os.chdir(inputs)
        outputs = {"inputs": outputs_of(INPUTS)}
        for name, lines in CASES.items():
            os.chdir(tempfile.mkdtemp(dir=root))
            link_inputs(inputs)
            outputs[name] = outputs_of(lines)
    rows = [
        f' "{case}: {name}": {json.dumps(output)}' for case, files in outputs.items() for name, output in files.items()
    ]
    OUTPUTS.write_text("{\n" + ",\n".join(rows) + "\n}\n")


if __name__ == "__main__":
    main()
