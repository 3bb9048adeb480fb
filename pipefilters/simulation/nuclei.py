"""The nuclei of a simulation's axes."""

from __future__ import annotations

from typing import NamedTuple

from ..formats.header import Axis


class Channel(NamedTuple):
    label: str
    sw: float  # Hz
    obs: float  # MHz
    car: float  # ppm


USUAL_CHANNELS = (  # of X, Y, Z and A: a protein experiment at 600 MHz
    Channel("HN", sw=8000.0, obs=600.13, car=4.773),
    Channel("15N", sw=2000.0, obs=60.818, car=118.0),
    Channel("13C", sw=4500.0, obs=150.91, car=56.0),
    Channel("1H", sw=6000.0, obs=600.13, car=4.773),
)


def nucleus_of(axis: Axis) -> str:
    """A label such as HN or HA means protons. Any other is taken to be the nucleus's name."""
    return "1H" if axis.label.startswith("H") else axis.label
