"""A block's compiled step, freed from numba and Python, as an object file for any processor."""

import re
from itertools import count
from typing import Any

from llvmlite import binding

from vd_core.engine import compiler
from vd_core.engine.machine_code import Step
from vd_core.errors import InputError
from vd_export.suspects import suspects

MAX_STACK = 65_536  # bytes, for the copies that numba makes of overlapping slices
_FUNCTIONS = (
    "acos acosh asin asinh atan atan2 atanh cbrt ceil copysign cos cosh erf erfc exp exp2 expm1 "
    "fabs floor fmax fmin fmod frexp hypot ldexp lgamma log log10 log1p log2 nextafter pow rint "
    "round sin sinh sqrt tan tanh tgamma trunc"
)
C_LIBRARY = {name + size for name in _FUNCTIONS.split() for size in ("", "f")}
C_LIBRARY |= {"memcpy", "memmove", "memset"}
# numba's own copies of functions that every C library has.
_TWINS = {"numba_gamma": "tgamma", "numba_ldexp": "ldexp", "numba_frexp": "frexp"}
# The first that fits is the cause: what prints, for instance, allocates as well.
_CAUSES = {
    r"PySys_|PyObject_Str|numba_gil_ensure": "prints, or calls Python",
    r"numba_.*(rnd|random)": "draws from numba's random numbers, which all instances would share; "
    "keep a generator's state in the block's own state",
    r"numba_(xx|ez_|raw_)": "calls BLAS or LAPACK, as np.dot, @ and np.linalg do; write the "
    "product as a loop, or solve in setup",
    r"NRT_": "allocates memory, as new arrays, lists, formatted text, arithmetic on whole arrays "
    "and np.interp do; keep arrays in the state, and fill them with loops",
}
_COUNTING = re.compile(r"^ +(tail )?call void @NRT_(incref|decref|Free)\(.*\n", re.MULTILINE)
_ALLOCATION = re.compile(r"= (?:tail )?call [^@\n]*@NRT_Allocate\(i64 (\d+)\).*")
_DEFINITION = re.compile(r"^(define .*\{\n(?:\S+:.*\n)?)((?:.*\n)*?\}\n)", re.MULTILINE)
# np.max and np.min ask whether they may flatten an array. One with no dimension needs no copy.
_FLATTENING = re.compile(r"= (?:tail )?call i32 @numba_attempt_nocopy_reshape\(i64 0,.*")
_ENTRY = """
define i32 @{symbol}(double %time, ptr %config, ptr %state, ptr %inputs, ptr %outputs) {{
  %result = alloca ptr
  %exception = alloca ptr
  %status = call i32 @"{step}"(ptr %result, ptr %exception, double %time, ptr %config,
                               ptr %state, ptr %inputs, ptr %outputs) alwaysinline
  %returned = icmp eq i32 %status, 0
  %returned_none = icmp eq i32 %status, -2
  %sound = or i1 %returned, %returned_none
  %answer = zext i1 %sound to i32
  ret i32 %answer
}}
"""


def _on_the_stack(definition: re.Match[str]) -> str:
    """A function, with its small allocations of a fixed size moved to the stack."""
    numbers, places, room = count(), [], MAX_STACK

    def moved(allocation: re.Match[str]) -> str:
        nonlocal room
        if (size := int(allocation[1])) > room:
            return allocation[0]
        room -= size
        place = f"%vd.copy.{next(numbers)}"
        places.append(f"  {place} = alloca [{size} x i8], align 32\n")
        return f"= getelementptr i8, ptr {place}, i64 0"

    body = _ALLOCATION.sub(moved, definition[2])
    # A tail call may not be given the caller's stack.
    return definition[1] + "".join(places) + body.replace(" tail call ", " call ")


def _without_runtime(text: str) -> str:
    text = _FLATTENING.sub("= add i32 0, 1", _COUNTING.sub("", text))
    for own, standard in _TWINS.items():
        if f"@{standard}(" not in text:
            text = text.replace(f"@{own}(", f"@{standard}(")
    return _DEFINITION.sub(_on_the_stack, text)


def _machine(triple: str) -> Any:
    """For the plainest processor of its family, so that the code runs on every one."""
    binding.initialize_all_targets()
    binding.initialize_all_asmprinters()
    target = binding.Target.from_triple(triple)
    return target.create_target_machine("generic", "", 2, "pic", "small")


def _keep_only(module: Any, symbol: str) -> None:
    for value in (*module.functions, *module.global_variables):
        if not value.is_declaration and value.name != symbol:
            value.linkage = "internal"
    tuning = binding.create_pipeline_tuning_options(speed_level=2)
    tuning.loop_vectorization = tuning.slp_vectorization = tuning.loop_unrolling = False
    builder = binding.create_pass_builder(_machine(binding.get_process_triple()), tuning)
    builder.getModulePassManager().run(module, builder)


def _obstacle(module: Any) -> str:
    """Why a module cannot stand on the C library alone. Empty if it can."""
    needed = [
        value.name
        for value in (*module.functions, *module.global_variables)
        if value.is_declaration and not value.name.startswith("llvm.")
    ]
    foreign = sorted(set(needed) - C_LIBRARY)
    for pattern, cause in _CAUSES.items():
        if any(re.match(pattern, name) for name in foreign):
            return cause
    return f"calls {foreign[0]}, which exists only in numba" if foreign else ""


def portable_step(node: str, step: Step, symbol: str) -> str:
    """LLVM's text of `int symbol(time, config, state, inputs, outputs)`, which is 0 on a fault."""
    if not compiler.enabled():
        raise InputError("an export holds compiled steps; unset NUMBA_DISABLE_JIT")
    compiled = compiler.compile_step(*step)
    text = _without_runtime(str(compiled._library._get_module_for_linking()))
    entry = _ENTRY.format(symbol=symbol, step=compiled.native_name.removeprefix("cfunc."))
    module = binding.parse_assembly(text + entry, binding.create_context())
    module.verify()
    _keep_only(module, symbol)
    obstacle = _obstacle(module)
    if not obstacle and compiled._library.has_dynamic_globals:
        obstacle = (
            "uses an address in this process, such as a large global array or a ctypes function; "
            "put the array in the block's configuration"
        )
    if obstacle:
        raise InputError(f"{node} cannot be exported: its step {obstacle}{suspects(step)}")
    return str(module)


def object_file(text: str, triple: str) -> bytes:
    module, machine = binding.parse_assembly(text, binding.create_context()), _machine(triple)
    module.triple, module.data_layout = triple, str(machine.target_data)
    return bytes(machine.emit_object(module))
