"""Chains written out as the stages of an NMRPipe script."""

from __future__ import annotations

from collections.abc import Sequence

from .chains import AxisChain, direct_chain, indirect_passes

_SWAPS = ("TP", "ZTP", "ATP")  # each brings an indirect axis to the front, and takes it back


def direct_stages(chains: Sequence[AxisChain | None]) -> list[str]:
    """From the FID to the interferogram."""
    return _stages([step.text for step in direct_chain(chains).steps])


def indirect_stages(chains: Sequence[AxisChain | None]) -> list[str]:
    """From the interferogram to the spectrum, both in the order X Y Z A."""
    functions = []
    for position, steps in indirect_passes(chains):
        swap = _SWAPS[position - 1]
        functions += [swap, *(step.text for step in steps), swap]
    functions += [step.text for step in direct_chain(chains).baselines]
    return _stages(functions)


def with_direct_last(stage: str, ndim: int) -> list[str]:
    """A stage that takes the order Y Z A X, in a pipeline that has the order X Y Z A."""
    swaps = _stages(_SWAPS[: ndim - 1])
    return [*reversed(swaps), stage, *swaps]


def _stages(functions: Sequence[str]) -> list[str]:
    return [f"nmrPipe -fn {function}" for function in functions if function != "NULL"]
