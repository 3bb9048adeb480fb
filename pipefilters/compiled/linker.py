"""LLVM's back end: from intermediate code to object code, and from that to an address in this process."""

from __future__ import annotations

import ctypes
import mmap
from contextlib import suppress
from typing import Any


class Linker:
    """For the processor that this process runs on."""

    def __init__(self) -> None:
        _check_executable_memory()
        import llvmlite.binding as llvm  # late, since -help and a refused input need none of it
        from llvmlite import __version__

        self.release: str = __version__
        llvm.initialize_native_target()
        llvm.initialize_native_asmprinter()
        self._llvm = llvm
        self._triple = llvm.get_process_triple()
        cpu = llvm.get_host_cpu_name()
        features = ""
        with suppress(RuntimeError):  # LLVM cannot tell them on every platform
            features = llvm.get_host_cpu_features().flatten()
        self.processor = self._triple, cpu, features
        target = llvm.Target.from_triple(self._triple)
        self._machine = target.create_target_machine(cpu, features, opt=3, jit=True)
        self._engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), self._machine)

    def emit(self, symbol: str, assembly: str, function_name: str) -> tuple[list[str], bytes]:
        """Compile a module, exporting one function as `symbol`. Returns the symbols that it needs, and the code."""
        module = self._llvm.parse_assembly(assembly)
        module.triple = self._triple
        module.data_layout = str(self._machine.target_data)
        module.get_function(function_name).name = symbol
        for function in module.functions:
            if not function.is_declaration and function.name != symbol:
                function.linkage = "internal"
                function.add_function_attribute("alwaysinline")  # or each would be optimised again in each caller
        self._optimise(module)
        declared = [function.name for function in module.functions if function.is_declaration]
        needed = [name for name in declared if not name.startswith("llvm.")]
        return needed, self._machine.emit_object(module)

    def _optimise(self, module: Any) -> None:
        tuning = self._llvm.create_pipeline_tuning_options(speed_level=2)
        # The loops are too short to gain from these.
        tuning.loop_interleaving = False
        tuning.loop_unrolling = False
        passes = self._llvm.create_pass_builder(self._machine, tuning)
        passes.getModulePassManager().run(module, passes)

    def load(self, symbol: str, code: bytes) -> int:
        """Load object code, and return the address of its function."""
        self._engine.add_object_file(self._llvm.ObjectFileRef.from_data(code))
        self._engine.finalize_object()
        return int(self._engine.get_function_address(symbol))


def _check_executable_memory() -> None:
    """Ask for it as LLVM does. LLVM ignores a refusal, and the first call would be a segmentation fault."""
    with mmap.mmap(-1, mmap.PAGESIZE, mmap.MAP_PRIVATE) as page:
        address = ctypes.c_void_p(ctypes.addressof(ctypes.c_char.from_buffer(page)))
        if ctypes.CDLL(None).mprotect(address, ctypes.c_size_t(len(page)), mmap.PROT_READ | mmap.PROT_EXEC):
            raise PermissionError("this system forbids executable memory")
