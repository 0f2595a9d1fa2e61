"""Names, comments and constants, made safe for C and C++."""

import re
from collections.abc import Iterable

from vd_core.errors import InputError

MAX_NAME = 64
# Keywords of both languages, and words that compilers or common headers define as macros.
_WORDS = (
    "alignas alignof and and_eq asm assert auto bitand bitor bool break case catch char class "
    "compl complex concept const consteval constexpr constinit continue decltype default delete do "
    "double else enum errno explicit export extern false far float for friend goto hyper if "
    "imaginary inline int interface linux long mutable namespace near new noexcept not not_eq "
    "nullptr operator or or_eq pascal private protected public register requires restrict return "
    "short signed sizeof small static stderr stdin stdout struct switch template this throw true "
    "try typedef typeid typename typeof union unix unsigned using virtual void volatile while xor "
    "xor_eq"
)
_RESERVED = frozenset(_WORDS.split())


def identifier(text: str) -> str:
    plain = re.sub("[^A-Za-z0-9]+", "_", text).strip("_")
    return plain if plain[:1].isalpha() else f"vd_{plain}".rstrip("_")


def members(names: Iterable[str], taken: Iterable[str] = ()) -> dict[str, str]:
    """A member of a struct for each name. One that is reserved or taken ends in an underscore."""
    used, found = {*_RESERVED, *taken}, {}
    for name in names:
        wanted = identifier(name)
        choices = (wanted + "_" * count for count in range(len(used) + 1))
        found[name] = next(choice for choice in choices if choice not in used)
        used.add(found[name])
    return found


def check_name(name: str) -> str:
    if not re.fullmatch(f"[A-Za-z][A-Za-z0-9_]{{0,{MAX_NAME - 1}}}", name):
        raise InputError(
            f"--name: '{name:.80}' cannot begin a name in C; use up to {MAX_NAME} letters, digits "
            "and underscores, with a letter first"
        )
    return name


def one_line(text: object) -> str:
    return " ".join("".join(c if c.isprintable() else " " for c in str(text)).split())


def comment(text: object) -> str:
    """Text that cannot end the comment that holds it."""
    return re.sub(r"(?<=\*)(?=/)|(?<=/)(?=\*)|(?<=\?)(?=\?)", " ", one_line(text).rstrip("\\"))


def string(data: bytes, width: int = 24) -> str:
    """A string literal of any bytes, on several lines."""
    lines = (data[start : start + width] for start in range(0, max(len(data), 1), width))
    return "\n".join('"' + "".join(f"\\{byte:o}" for byte in line) + '"' for line in lines)
