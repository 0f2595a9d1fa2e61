"""Rewrites the docs' reference tables from the declarations: ./vd exec python docs/update.py

A table stands between `<!-- KIND NAME -->` and `<!-- end -->`.
"""

import json
import re
import sys
from collections.abc import Iterable, Iterator
from importlib import import_module
from pathlib import Path
from typing import Any, Literal, get_args, get_origin

from api_reference import sections, summaries
from vd_analysis.analyses import Analyses
from vd_analysis.readings import describe
from vd_core.engine.definition import load_block
from vd_core.ros.messages import layout
from vd_core.schema import Model, model_in, unit_of
from vd_core.topics import TOPICS
from vd_runner.catalogue import BLOCKS


def table(head: str, rows: Iterable[Iterable[str]]) -> str:
    lines = [" | ".join(cell.replace("|", "\\|") for cell in row) for row in rows]
    rule = "|".join("---" for _ in head.split("|"))
    return "".join(f"| {line} |\n" for line in [head, rule, *lines]) if lines else ""


def key_rows(model: type[Model], prefix: str = "", deep: bool = True) -> Iterator[list[str]]:
    """Keys that share a model list its own keys only once."""
    seen = set()
    for name, field in model.model_fields.items():
        inner = model_in(field.annotation)
        words = field.description or (f"See {inner.__name__}." if inner else "")
        if get_origin(field.annotation) is Literal:
            words = f"{', '.join(f'`{c}`' for c in get_args(field.annotation))}. {words}"
        default = "required" if field.is_required() else ""
        if not default and not isinstance(field.default, Model | None):
            default = f"`{json.dumps(field.default)}`".replace('"', "").replace("``", "")
        if isinstance(field.default, Model) and deep:
            changed = field.default.model_dump(exclude_defaults=True)
            default = f"`{json.dumps(changed)}`".replace('"', "") if changed else ""
        if not (inner and deep and not field.description and not default and inner not in seen):
            yield [f"`{prefix}{name}`", default, unit_of(field), words]
        if inner and deep and inner not in seen:
            seen.add(inner)
            yield from key_rows(inner, f"{prefix}{name}.")


def keys(model: Any, deep: bool = True) -> str:
    return table("Key | Default | Unit | Meaning", key_rows(model, deep=deep))


def node(name: str) -> str:
    block = load_block(BLOCKS[name])
    reads, writes = (
        ", ".join(f"`{port.topic}`" for port in ports.values()) or "nothing"
        for ports in (block.inputs, block.outputs)
    )
    return f"Reads {reads}. Writes {writes}.\n\n{keys(block.parameters)}"


def model(path: str) -> str:
    module, _, name = path.rpartition(".")
    return keys(getattr(import_module(module), name), deep=False)


def analyses(_: str) -> str:
    text = ""
    for name, field in Analyses.model_fields.items():
        kind: Any = model_in(field.annotation)
        rows = [(f"`{n}`", (m := describe(n)).label, m.unit, m.description) for n in kind.metrics()]
        needs = " ".join((kind.unmet_needs.__doc__ or "").split())
        heading = f"### {name}\n" + f"\n**Needs:** {needs}\n" * bool(needs)
        parts = (heading, keys(kind), table("Metric | In a report | Unit | Meaning", rows))
        text += "\n".join(filter(None, parts)) + "\n"
    return text


def topics(_: str) -> str:
    text = ""
    for type_name in dict.fromkeys(TOPICS.values()):
        names = ", ".join(f"`{topic}`" for topic, kind in TOPICS.items() if kind == type_name)
        last_columns = {
            c.name.partition("[")[0]: c for c in layout(type_name).columns if c.high < 1e300
        }
        rows = [
            (
                "`" + re.sub(r"\d+(?=\])", lambda index: str(int(index[0]) + 1), c.name) + "`",
                c.unit,
                f"{c.low:g} to {c.high:g}",
                "held" if c.held else "0",
                c.description,
            )
            for c in last_columns.values()
        ]
        fields = table("Field | Unit | Range | When silent | Meaning", rows)
        text += f"### {names}\n\n`{type_name}`\n\n{fields}\n"
    return text


def api(package: str) -> str:
    return "\n".join(
        f"### {name}\n\n{words}\n\n{table('Name | Meaning', rows)}".rstrip() + "\n"
        for name, words, rows in sections(package)
    )


def names(package: str) -> str:
    return table("Name | Meaning", summaries(package))


def updated(text: str) -> str:
    def fill(match: re.Match[str]) -> str:
        body = {kind.__name__: kind for kind in (node, model, analyses, topics, api, names)}[
            match[2]
        ]
        return f"{match[1]}\n{body(match[3] or '').strip()}\n<!-- end -->"

    return re.sub(r"(<!-- (?!end)(\w+)(?: (\S+))? -->).*?<!-- end -->", fill, text, flags=re.S)


if __name__ == "__main__":
    pages = {path: path.read_text("utf-8") for path in Path(__file__).parent.rglob("*.md")}
    stale = {path: new for path, text in pages.items() if (new := updated(text)) != text}
    if "--check" in sys.argv:
        sys.exit(f"out of date: {', '.join(path.name for path in stale)}" if stale else 0)
    for path, text in stale.items():
        path.write_text(text, "utf-8")
