"""Libraries that only some files need, and so are extras of the package."""

import importlib.util
import os
import subprocess
from types import ModuleType

from vd_core.errors import InputError


def import_extra(module: str, extra: str, purpose: str) -> ModuleType:
    """Under `./vd`, which names itself in the environment, a missing extra is installed first."""
    if not importlib.util.find_spec(module) and (script := os.environ.get("_VD_SCRIPT")):
        subprocess.run([*script.split(os.pathsep), "--install", extra], check=False)
        importlib.invalidate_caches()
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise InputError(
            f"{purpose} needs {module} ({error}); install vd's '{extra}' extra, "
            f"or run: pip install {module}"
        ) from None
