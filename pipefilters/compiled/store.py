"""Object code, kept on disk and loaded into this process.

A file is a digest, a line with the symbols that the code needs, and the code. The digest covers the
rest of the file and the solvers' sources, so a damaged or stale file is made again.
"""

from __future__ import annotations

import ctypes
import hashlib
import os
import threading
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import llvmlite

_HERE = Path(__file__).resolve().parent
_KERNEL_FILES = sorted([*_HERE.rglob("*.py"), *(_HERE.parent / "solvers").rglob("*.py")])
_SOURCES = b"".join(path.read_bytes() for path in _KERNEL_FILES)  # as they were when imported
_STAMP = hashlib.sha256(_SOURCES + llvmlite.__version__.encode()).digest()
_DIGEST_BYTES = 32
_lock = threading.Lock()
_addresses: dict[str, int] = {}


def address_of(name: str, variant: Any, make: Callable[[], tuple[str, str]]) -> int:
    """Of a function. If it is not stored, `make` gives an LLVM module and the function's name in it."""
    with _lock:
        loader = _loader()
        symbol = f"{name}.{hashlib.sha256(repr((variant, loader.processor)).encode()).hexdigest()[:16]}"
        if symbol not in _addresses:
            _addresses[symbol] = loader.load(symbol, _read(symbol) or _write(symbol, loader.emit(symbol, *make())))
        return _addresses[symbol]


def start_loading() -> None:
    """Get LLVM ready in the background, for a caller that is about to wait for its input."""

    def load() -> None:
        with _lock, suppress(Exception):  # a fault shows again on first use
            _loader()

    threading.Thread(target=load).start()


class _Loader:
    def __init__(self) -> None:
        import llvmlite.binding as llvm  # late, since -help and a refused input need none of it

        llvm.initialize_native_target()
        llvm.initialize_native_asmprinter()
        triple, cpu, features = llvm.get_process_triple(), llvm.get_host_cpu_name(), ""
        with suppress(RuntimeError):
            features = llvm.get_host_cpu_features().flatten()
        self._llvm, self.processor = llvm, (triple, cpu, features)
        self._machine = llvm.Target.from_triple(triple).create_target_machine(cpu, features, opt=3, jit=True)
        self._engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), self._machine)

    def emit(self, symbol: str, assembly: str, function: str) -> bytes:
        module = self._llvm.parse_assembly(assembly)
        module.triple, module.data_layout = self.processor[0], str(self._machine.target_data)
        module.get_function(function).name = symbol
        for each in module.functions:
            if not each.is_declaration and each.name != symbol:
                each.linkage = "internal"
        tuning = self._llvm.create_pipeline_tuning_options(speed_level=2)
        tuning.loop_interleaving = tuning.loop_unrolling = False  # the loops are short
        passes = self._llvm.create_pass_builder(self._machine, tuning)
        passes.getModulePassManager().run(module, passes)
        needed = [each.name for each in module.functions if each.is_declaration and not each.name.startswith("llvm.")]
        return f"{' '.join(needed)}\n".encode() + self._machine.emit_object(module)

    def load(self, symbol: str, content: bytes) -> int:
        self._engine.add_object_file(self._llvm.ObjectFileRef.from_data(content.partition(b"\n")[2]))
        self._engine.finalize_object()
        return int(self._engine.get_function_address(symbol))


_loader = cache(_Loader)


@cache
def _folders() -> list[Path]:
    """Beside the sources, or else in the user's cache; NUMBA_CACHE_DIR overrides both."""
    own = "pipefilters", hashlib.sha256(os.fsencode(_HERE)).hexdigest()[:16]
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        return [Path(chosen, *own)]
    home = Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache"), *own)
    return [_HERE / "__pycache__", home][: 1 + home.is_absolute()]


def _digest(symbol: str, content: bytes) -> bytes:
    return hashlib.sha256(_STAMP + symbol.encode() + content).digest()


def _read(symbol: str) -> bytes | None:
    for folder in _folders():
        with suppress(OSError):
            stored = (folder / f"{symbol}.code").read_bytes()
            digest, content = stored[:_DIGEST_BYTES], stored[_DIGEST_BYTES:]
            if digest == _digest(symbol, content) and _can_link(content):
                return content
    return None


def _can_link(content: bytes) -> bool:
    """Code that calls one of numba's own helpers can run only where numba has just compiled it."""
    return all(hasattr(ctypes.pythonapi, name) for name in content.partition(b"\n")[0].decode().split())


def _write(symbol: str, content: bytes) -> bytes:
    """In the first folder that takes it, if any does."""
    for folder in _folders():
        partial = folder / f".{symbol}.{os.urandom(6).hex()}"
        try:
            folder.mkdir(parents=True, exist_ok=True)
            partial.write_bytes(_digest(symbol, content) + content)
            partial.replace(folder / f"{symbol}.code")
            break
        except OSError:
            with suppress(OSError):
                partial.unlink()
    return content
