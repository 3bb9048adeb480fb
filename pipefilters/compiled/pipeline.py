"""numba's compiler, cut short after it has written the intermediate code.

Left to itself, numba links, optimises and assembles each kernel together with all that it calls, and does it again
for every caller up the chain. None of that code is ever run, since `linker` makes its own.
"""

from __future__ import annotations

from types import SimpleNamespace
from typing import Any

import llvmlite.binding as llvm
from numba.core import cgutils
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler
from numba.core.typed_passes import NopythonRewrites
from numba.core.untyped_passes import InlineClosureLikes

_NEEDLESS_PASSES = InlineClosureLikes, NopythonRewrites  # kernels have no closures and no array expressions


class Pipeline(Compiler):
    """For numba's option `pipeline_class`, so that nobody else's functions are affected."""

    def compile_extra(self, function: Any) -> Any:
        self.state.library = _Library(self.state.targetctx.codegen(), function.__name__)
        return super().compile_extra(function)

    def define_pipelines(self) -> list[Any]:
        [manager] = super().define_pipelines()
        manager.passes = [(kind, words) for kind, words in manager.passes if kind not in _NEEDLESS_PASSES]
        manager.finalize()
        return [manager]


class _Library(JITCodeLibrary):
    """One kernel's code as it was written, and the libraries of those that it calls."""

    @property
    def codegen(self) -> Any:
        return SimpleNamespace(set_env=lambda *_: None)  # it would write into the machine code

    def add_ir_module(self, module: Any) -> None:
        self._final_module.link_in(llvm.parse_assembly(cgutils.normalize_ir_text(str(module))))

    def finalize(self) -> None:
        self._finalized = True

    def get_pointer_to_function(self, name: str) -> int:
        return 0

    def get_llvm_str(self) -> str:
        """With all that it calls."""
        module = self._final_module.clone()
        for library in reversed(_callees_first(self, {})[:-1]):  # LLVM links in only what is called already
            module.link_in(library._get_module_for_linking(), preserve=True)
        return str(module)


def _callees_first(library: Any, done: dict[Any, None]) -> list[Any]:
    """Each library once, after all that it calls."""
    if library not in done:
        for callee in library._linking_libraries:
            _callees_first(callee, done)
        done[library] = None
    return list(done)
