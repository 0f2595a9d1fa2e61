"""The public Python names as Markdown, from their signatures and docstrings."""

from collections.abc import Iterator
from typing import Any

import griffe

_LOADER = griffe.GriffeLoader(docstring_parser="google")


def _public(package: str) -> list[Any]:
    """Functions first, since they are where a reader starts."""
    for name in ("vd", "vd_analysis", "vd_core", "vd_studies"):
        if name not in _LOADER.modules_collection.members:
            _LOADER.load(name, try_relative_path=False)
    module = _LOADER.modules_collection[package]
    return sorted((module[name] for name in module.exports), key=lambda item: not item.is_function)


def _call(item: Any) -> str:
    if not item.is_function:
        return item.name
    words: list[str] = []
    for each in item.parameters:
        if each.kind is griffe.ParameterKind.keyword_only and not any("*" in w for w in words):
            words.append("*")
        if each.kind.name.startswith("var_"):
            words.append("*" * (1 + each.kind.name.count("keyword")) + each.name)
        elif each.name != "self":
            words.append(each.name if each.default is None else f"{each.name}={each.default}")
    return f"{item.name}({', '.join(words)})".replace("'", '"')


def _summary(item: Any) -> str:
    if not item.docstring:
        raise SystemExit(f"{item.path} is public, so it needs a docstring")
    return " ".join(item.docstring.value.split("\n\n")[0].split())


def _parts(item: Any) -> Iterator[tuple[str, str]]:
    if item.is_class and not item.name.endswith("Error"):
        for name, member in item.members.items():
            if not name.startswith("_"):
                yield f"`{_call(member)}`", _summary(member)
    for section in item.docstring.parsed:
        if section.kind is griffe.DocstringSectionKind.parameters:
            yield from ((f"`{p.name}`", " ".join(p.description.split())) for p in section.value)


def sections(package: str) -> Iterator[tuple[str, str, list[tuple[str, str]]]]:
    """For each public name: its heading, its text, and its arguments or members."""
    for item in _public(package):
        call = f"`{package}.{_call(item)}`\n\n" * item.is_function
        yield item.name, call + _summary(item), list(_parts(item))


def summaries(package: str) -> Iterator[tuple[str, str]]:
    return ((f"`{_call(item)}`", _summary(item)) for item in _public(package))
