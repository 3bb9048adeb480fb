"""Ways to look at results that do not go through the package's own processing."""

import json
from pathlib import Path

import nmrglue
import numpy as np

from pipefilters.formats.reading import read
from pipefilters.formats.stream import Stream, as_vectors, interleaved, separated
from pipefilters.formats.table import read_table
from pipefilters.formats.writing import write


def load(path):
    return read(str(path)).array()


def header_of(path):
    return read(str(path)).header


def save(path, header, array):
    write(Stream.of(header, array), str(path))


def glue(path):
    return nmrglue.pipe.read(str(path))


def error(got, want):
    return np.linalg.norm(got - want) / np.linalg.norm(want)


def worst(got, want):
    assert got.shape == want.shape
    return np.abs(got - want).max() / np.abs(want).max()


def make_schedule(grid, fraction, seed=0, path="nuslist"):
    """Weighted toward early times and unsorted, with the origin first and the far corner last."""
    points = np.indices(grid).reshape(len(grid), -1).T
    weights = np.exp(-(points[1:-1] / grid).sum(1))
    rng = np.random.default_rng(seed)
    drawn = rng.choice(points[1:-1], round(fraction * len(points)) - 2, False, weights / weights.sum())
    schedule = np.vstack([points[:1], drawn, points[-1:]])
    if path:
        np.savetxt(path, schedule, "%d")
    return schedule


def rearranged(source, target, order):
    """A copy whose axis i is the source's axis order[i], X being 0."""
    header = header_of(source)
    values = np.concatenate(list(read(str(source)).pieces)).reshape(header.shape)
    values = interleaved(values) if header.axes[0].is_complex else values
    values = values.T.transpose(order).T
    header = header.with_axes([header.axes[position] for position in order])
    save(target, header, as_vectors(separated(values), True) if header.axes[0].is_complex else values)


def transform(fid, p0=0, p1=0, alt=False, neg=False):
    fid = (fid.conj() if neg else fid) * (-1 if alt else 1) ** np.arange(fid.shape[-1])
    window = np.sin(np.pi * np.linspace(0.5, 0.95, fid.shape[-1]))
    window[0] *= 0.5 if abs(p1) < 10 else 1
    size = 4 * fid.shape[-1]
    turn = np.exp(1j * np.radians(p0 + p1 * np.arange(size) / size))
    return np.fft.fftshift(np.fft.ifft(fid * window, size), -1) * size * turn


def spectrum(path, *phases):
    """The real spectrum of an interferogram in the order X Y Z A, and the ppm scale of each array axis."""
    dic, values = glue(path)
    scales = [nmrglue.pipe.make_uc(dic, values, -1).ppm_scale()]
    for index, block in enumerate(["F1", "F3", "F4"][: values.ndim - 1]):
        rows = np.moveaxis(values, -2 - index, -1)
        transformed = transform(rows[..., 0::2] + 1j * rows[..., 1::2], *(phases[index] if phases else ())).real
        values, size = np.moveaxis(transformed, -1, -2 - index), transformed.shape[-1]
        car, sw, obs = (dic[f"FD{block}{name}"] for name in ("CAR", "SW", "OBS"))
        scales.insert(0, car + (0.5 - np.arange(size) / size) * sw / obs)
    return values, scales


def write_peaks(path, *peaks):
    """Each peak is its ppm values, X first, and then its height."""
    names = "XYZA"[: len(peaks[0]) - 1]
    columns = [f"{name}_PPM" for name in names] + ["HEIGHT"] + [f"{name}W_HZ" for name in names]
    rows = [" ".join(map(str, [*peak, 60, *[20] * (len(names) - 1)])) for peak in peaks]
    Path(path).write_text("\n".join(["VARS " + " ".join(columns), *rows]))


def peak_positions(path, scales):
    """The array indices nearest to each listed peak; `scales` are slowest first."""
    table = read_table(str(path))
    shifts = [table[f"{name}_PPM"] for name in "XYZA"[: len(scales)][::-1]]
    return tuple(np.abs(scale - column[:, None]).argmin(1) for scale, column in zip(scales, shifts))


def phase_flags(phases):
    flags = []
    for axis, phase in zip("yza", phases):
        signs = ",".join(name for name in ("alt", "neg") if getattr(phase, name))
        flags.append(f"-{axis}P0 {phase.p0} -{axis}P1 {phase.p1} -{axis}FTARG {signs or 'None'}")
    return " ".join(flags)


def solve(cli, line, case):
    """Runs a reconstruction command on a case from `benchmarks.cases`, and returns the result and the report."""
    save("case.ft1", case.stream().header, case.expanded)
    cli(f"{line} -in case.ft1 -out solved.ft1 -report solved.json -ov")
    return load("solved.ft1"), json.loads(Path("solved.json").read_text())
