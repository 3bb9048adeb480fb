"""Chains written out as NMRPipe scripts."""

from __future__ import annotations

from collections.abc import Sequence

from .chains import AxisChain

_SWAPS = ("TP", "ZTP", "ATP")


def functions(texts: Sequence[str]) -> list[str]:
    return [f"nmrPipe -fn {text}" for text in texts]


def direct_stages(chain: AxisChain) -> list[str]:
    return functions([step.text for step in chain.steps])


def indirect_stages(chains: Sequence[AxisChain | None]) -> list[str]:
    """From the interferogram to the spectrum, both in the order X Y Z A."""
    texts = []
    for swap, chain in zip(_SWAPS, chains[1:]):
        if chain:
            texts += [swap, *(step.text for step in [*chain.steps, *chain.baselines]), swap]
    assert chains[0]
    return functions(texts + [step.text for step in chains[0].baselines])
