"""Keeps the results of design tools in the cache, so that a later node need not load SciPy."""

import hashlib
import pickle
from contextlib import suppress
from functools import wraps
from pathlib import Path
from typing import Any, cast

from vd_core.engine import compiler
from vd_core.engine.cache import cache_folder
from vd_core.engine.compiler import Function
from vd_core.engine.machine_code import installed
from vd_core.errors import VdError
from vd_core.files.output import whole_file

MOST = 64  # results; those that were used longest ago give way


def _keep(path: Path, result: object) -> None:
    path.parent.mkdir(exist_ok=True)
    with whole_file(path) as draft:
        draft.write_bytes(pickle.dumps(result))
    for old in sorted(path.parent.glob("*.pickle"), key=lambda each: each.stat().st_mtime)[:-MOST]:
        old.unlink()


def remembered(function: Function) -> Function:
    """For a function whose result depends on its arguments and its code alone."""

    @wraps(function)
    def recall(*arguments: Any, **named: Any) -> Any:
        code = compiler.fingerprint_of(function), installed("numpy", "scipy")
        key = hashlib.sha256(pickle.dumps((code, arguments, named))).hexdigest()[:32]
        path = cache_folder() / "designs" / f"{key}.pickle"
        with suppress(Exception):  # a damaged file can fail in any way
            result = pickle.loads(path.read_bytes())
            with suppress(OSError):
                path.touch()
            return result
        result = function(*arguments, **named)
        with suppress(OSError, VdError):
            _keep(path, result)
        return result

    return cast(Function, recall)
