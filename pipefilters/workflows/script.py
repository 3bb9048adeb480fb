"""Chains written out as the stages of an NMRPipe script."""

from __future__ import annotations

from collections.abc import Sequence

from .chains import AxisChain, direct_chain

_SWAPS = ("TP", "ZTP", "ATP")  # each brings an indirect axis to the front, and takes it back


def direct_stages(chains: Sequence[AxisChain | None]) -> list[str]:
    """From the FID to the interferogram."""
    return _stages([step.text for step in direct_chain(chains).steps])


def indirect_stages(chains: Sequence[AxisChain | None]) -> list[str]:
    """From the interferogram to the spectrum, both in the order X Y Z A."""
    functions = []
    for swap, chain in zip(_SWAPS, chains[1:]):
        if chain:
            functions += [swap, *(step.text for step in [*chain.steps, *chain.baselines]), swap]
    functions += [step.text for step in direct_chain(chains).baselines]
    return _stages(functions)


def _stages(functions: Sequence[str]) -> list[str]:
    return [f"nmrPipe -fn {function}" for function in functions]
