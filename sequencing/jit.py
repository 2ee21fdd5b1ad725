"""The decorators that every compiled function goes through, and what compiling costs."""

import ast
import hashlib
import re
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from importlib.util import resolve_name
from pathlib import Path
from typing import Any, NoReturn, TypeVar, cast

import numba
from llvmlite.binding import parse_assembly
from numba.core import event
from numba.core.caching import CompileResultCacheImpl, FunctionCache
from numba.core.runtime import rtsys

from sequencing.subroutines import register_subroutine

Function = TypeVar("Function", bound=Callable[..., Any])

_IMPORT = re.compile(
    rb"(?:^|[:;])[ \t]*((?:from[ \t]+[\w.]+[ \t]+)?import[ \t]*(?:\([^)]*\)|(?:\\\r?\n|[^\n;])+))",
    re.MULTILINE,
)


def kernel(function: Function) -> Function:
    """Compile a function that only Python calls: it releases the GIL and is cached on disk."""
    # Numba's cache watches only the kernel's own file, but names its entries after
    # __qualname__. With the digest there, editing a callee elsewhere recompiles too.
    function.__qualname__ += "_" + _source_digest(function.__module__)
    compiled = numba.njit(nogil=True, error_model="numpy", no_cfunc_wrapper=True)(function)
    compiled.get_call_template = _refuse_compiled_caller
    with suppress(RuntimeError):  # With nowhere to write a cache, compile on every run.
        compiled._cache = _QuickCache(function)
    return cast(Function, compiled)


def _refuse_compiled_caller(*_: object) -> NoReturn:
    raise TypeError("only Python may call a @kernel: make the callee @inner")


class _MachineCode(CompileResultCacheImpl):  # type: ignore[misc]
    """An entry without what only a compiled caller would need, which is most of its loading."""

    def reduce(self, result: Any) -> Any:
        (name, kind, (code, _bitcode)), *rest, _callees_globals = result._reduce()
        # Numba learns from the bitcode which symbols the machine code defines.
        symbol = result.fndesc.llvm_cpython_wrapper_name
        bitcode = parse_assembly(f'define void @"{symbol}"() {{ ret void }}').as_bitcode()
        return (name, kind, (code, bitcode)), *rest, ()


class _QuickCache(FunctionCache):  # type: ignore[misc]
    """Numba's own cache first imports its whole compiler, which takes longer than most plans."""

    _impl_class = _MachineCode

    def load_overload(self, signature: Any, context: Any) -> Any:
        rtsys.initialize(context)
        with self._guard_against_spurious_io_errors():
            return self._load_overload(signature, context)


def inner(function: Function) -> Function:
    """Compile a function that kernels call. It takes no keywords and allocates no arrays.

    Reference counting is off: with it, passing a tuple of arrays costs more than most of
    these functions do. Called from Python, the function runs uncompiled.
    """
    register_subroutine(function, forceinline=False)
    return function


def inlined(function: Function) -> Function:
    """Like `inner`, for the few lines of a hot loop that LLVM would leave as a call."""
    register_subroutine(function, forceinline=True)
    return function


@cache
def _source_digest(module: str) -> str:
    """Hash a module together with every module of ours that it imports, however indirectly."""
    digest, modules = hashlib.sha256(), [module]
    packages = frozenset(name.partition(".")[0] for name in (module, __name__))
    for name in modules:
        source, imported = _read_module(name, packages)
        digest.update(source)
        modules.extend(sorted(imported.difference(modules)))
    return digest.hexdigest()[:10]


@cache
def _read_module(name: str, packages: frozenset[str]) -> tuple[bytes, set[str]]:
    """Its source, and the modules of these packages that it imports."""
    if (path := _path_of(name)) is None:
        return b"", set()
    source, imported = path.read_bytes(), set[str]()
    package = name if path.stem == "__init__" else name.rpartition(".")[0]
    # Only the import statements are parsed: whole files would slow every start.
    for statement in _IMPORT.findall(source):
        with suppress(SyntaxError, ImportError):  # Prose that looks like an import.
            imported.update(_modules_named(ast.parse(statement).body[0], package, packages))
    return source, imported


def _modules_named(statement: ast.stmt, package: str, packages: frozenset[str]) -> Iterator[str]:
    if isinstance(statement, ast.Import):
        yield from (one.name for one in statement.names if one.name.split(".")[0] in packages)
    elif isinstance(statement, ast.ImportFrom):
        base = resolve_name("." * statement.level + (statement.module or ""), package)
        for one in statement.names if base.split(".")[0] in packages else ():
            yield f"{base}.{one.name}" if _path_of(f"{base}.{one.name}") else base


@cache
def _path_of(module: str) -> Path | None:
    top, *inner_names = module.split(".")
    for folder in getattr(sys.modules.get(top), "__path__", ()):
        stem = Path(folder, *inner_names)
        for path in (stem / "__init__.py", stem.with_suffix(".py")):
            if path.is_file():
                return path
    return None


@contextmanager
def compile_times_s() -> Iterator[list[float]]:
    """After the block, the list sums to the time spent compiling kernels or loading them."""
    times_s: list[float] = []
    with event.install_timer("numba:compiler_lock", times_s.append):
        yield times_s


@contextmanager
def on_first_compile(notify: Callable[[], None]) -> Iterator[None]:
    """Call `notify` once, if some kernel turns out not to be in the cache."""
    once = cache(notify)

    class Listener(event.Listener):  # type: ignore[misc]
        def on_start(self, _: event.Event) -> None:
            once()

        def on_end(self, _: event.Event) -> None:
            pass

    with event.install_listener("numba:compile", Listener()):
        yield
