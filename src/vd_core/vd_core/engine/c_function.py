"""numba's `cfunc`, mended so that a function that was just compiled can print."""

from collections.abc import Callable
from functools import cache as cached
from typing import Any

from numba.core.ccallback import CFunc
from numba.core.types import Record

# numba spells out a record's type at each use of it, which would take much of a step's compiling.
Record.__repr__ = cached(Record.__repr__)  # type: ignore[method-assign]


class _Printing(CFunc):
    """numba gives it the Python objects that it needs only when it is read from the cache."""

    def _compile_uncached(self) -> Any:
        self._result = result = super()._compile_uncached()  # type: ignore[misc]
        result.library._ensure_finalized()
        name = result.target_context.get_env_name(result.fndesc)
        result.library.codegen.set_env(name, result.environment)
        return result


def cfunc(signature: Any, cache: bool, **options: Any) -> Callable[[Any], Any]:
    def decorate(function: Any) -> Any:
        compiled = _Printing(function, (signature.args, signature.return_type), {}, options)
        if cache:
            compiled.enable_caching()
        compiled.compile()
        return compiled

    return decorate
