"""YAML in and out: numbers as in YAML 1.2, no duplicate keys, and limits on size."""

import re
from pathlib import Path
from typing import Any

import yaml

from vd_core.errors import InputError
from vd_core.files.text import read_text

MAX_BYTES = 32 * 2**20
MAX_DEPTH = 32
MAX_VALUES = 2_000_000  # with every alias written out

_TAG = "tag:yaml.org,2002:"
_INT = re.compile(r"[-+]?[0-9][0-9_]{0,30}$")
_FLOAT = re.compile(
    r"[-+]?(\.[0-9]+|[0-9][0-9_]*(\.[0-9_]*)?)([eE][-+]?[0-9]+)?$|[-+]?\.?(inf|nan)$", re.IGNORECASE
)


class Text(str):
    """A string that remembers where it was written, for messages and for relative paths."""

    place: str = ""
    folder: Path = Path()
    blank: bool = False  # it is a key with nothing after it

    @classmethod
    def at(cls, value: str, place: str, folder: Path = Path()) -> "Text":
        text = cls(value)
        text.place, text.folder = place, folder
        return text


def path_of(value: str) -> Path:
    """The file that a value names, relative to the file that holds the value."""
    path = Path(value).expanduser()
    return value.folder / path if isinstance(value, Text) else path


def place_of(value: object, default: str = "") -> str:
    return value.place if isinstance(value, Text) else default


class _Loader(getattr(yaml, "CSafeLoader", yaml.SafeLoader)):  # type: ignore[misc]
    source: Path | str = ""

    def place(self, node: yaml.Node) -> str:
        return _place(self.source, node.start_mark)

    def text(self, node: yaml.ScalarNode) -> Text:
        folder = self.source.parent if isinstance(self.source, Path) else Path()
        return Text.at(node.value, self.place(node), folder)

    def mapping(self, node: yaml.MappingNode) -> dict[Text, Any]:
        seen = set()
        for key, _ in node.value:
            if not isinstance(key, yaml.ScalarNode):
                raise InputError(f"{self.place(key)}: a key must be a plain name")
            if key.value in seen:
                raise InputError(f"{self.place(key)}: '{key.value}' is given twice; keep one")
            seen.add(key.value)
        self.flatten_mapping(node)
        pairs = {self.text(key): value for key, value in node.value}
        for name, value in pairs.items():
            if value.tag == f"{_TAG}null" and not value.value:
                name.blank = True
        return {key: self.construct_object(value, deep=True) for key, value in pairs.items()}


class _Dumper(getattr(yaml, "CSafeDumper", yaml.SafeDumper)):  # type: ignore[misc]
    def ignore_aliases(self, data: object) -> bool:
        return True

    def sequence(self, items: list[Any]) -> Any:
        inline = not any(isinstance(item, dict) for item in items)
        return self.represent_sequence(f"{_TAG}seq", items, flow_style=inline)


def _float(_: _Loader, node: yaml.ScalarNode) -> float:
    return float(re.sub(r"\.(?=inf|nan)|_", "", node.value.lower()))


for _class in (_Loader, _Dumper):
    # YAML 1.1 reads 010 as eight, 1:30 as ninety, 1e-8 as text and 2020-01-01 as a date.
    _class.yaml_implicit_resolvers = {
        first: [rule for rule in rules if rule[0].removeprefix(_TAG) in ("bool", "null", "merge")]
        for first, rules in _class.yaml_implicit_resolvers.items()
    }
    _class.add_implicit_resolver(f"{_TAG}int", _INT, list("-+0123456789"))
    _class.add_implicit_resolver(f"{_TAG}float", _FLOAT, list("-+.0123456789iInN"))
_Loader.add_constructor(f"{_TAG}int", lambda _, node: int(node.value.replace("_", "")))
_Loader.add_constructor(f"{_TAG}float", _float)
_Loader.add_constructor(f"{_TAG}str", _Loader.text)
_Loader.add_constructor(f"{_TAG}map", _Loader.mapping)
_Dumper.add_representer(list, _Dumper.sequence)
_Dumper.add_representer(Text, lambda dumper, text: dumper.represent_str(str(text)))


def _place(source: Path | str, mark: Any) -> str:
    return f"{source}:{mark.line + 1}" if isinstance(source, Path) and mark else str(source)


def _check_size(text: str, source: Path | str) -> None:
    """Refuse deep nesting, alias bombs and self-reference before anything is built."""
    anchors: dict[str, tuple[int, int]] = {}  # name: (values, depth)
    open_nodes: list[list[Any]] = []  # [anchor, values before it, deepest level within]
    count = 0
    for event in yaml.parse(text, _Loader):
        depth, size = len(open_nodes), 1
        if isinstance(event, yaml.CollectionStartEvent):
            open_nodes.append([event.anchor, count, depth + 1])
        elif isinstance(event, yaml.CollectionEndEvent):
            anchor, start, deepest = open_nodes.pop()
            anchors[anchor] = (count - start, deepest - len(open_nodes))
            depth, size = deepest, 0
        elif isinstance(event, yaml.AliasEvent):
            if any(event.anchor == node[0] for node in open_nodes):
                raise InputError(f"{_place(source, event.start_mark)}: an alias contains itself")
            size, height = anchors.get(str(event.anchor), (1, 0))
            depth += height
        count += size
        if open_nodes:
            open_nodes[-1][2] = max(open_nodes[-1][2], depth)
        if depth > MAX_DEPTH or count > MAX_VALUES:
            raise InputError(
                f"{_place(source, event.start_mark)}: past the limit of {MAX_DEPTH} levels and "
                f"{MAX_VALUES:,} values, with aliases written out"
            )


def parse_yaml(text: str, source: Path | str) -> Any:
    """Parse one document. `source` is its file, or words that say where it came from."""
    text = text.replace("\N{NO-BREAK SPACE}", " ")
    try:
        _check_size(text, source)
        loader = _Loader(text)
        loader.source = source
        return loader.get_single_data()
    except yaml.MarkedYAMLError as error:
        problem = " ".join(filter(None, (error.context, error.problem)))
        if error.problem_mark and "\t" in "".join(text.splitlines()[error.problem_mark.line :][:1]):
            problem = "indent with spaces, not tabs"
        raise InputError(f"{_place(source, error.problem_mark)}: bad YAML: {problem}") from None
    except (yaml.YAMLError, ValueError, TypeError) as error:
        raise InputError(f"{source}: bad YAML: {' '.join(str(error).split())}") from None


def read_yaml(path: Path) -> dict[str, Any]:
    data = parse_yaml(read_text(path, MAX_BYTES), path)
    if not isinstance(data, dict):
        raise InputError(f"{path}: expected lines of 'key: value'")
    return data


def dump_yaml(data: object) -> str:
    return str(yaml.dump(data, Dumper=_Dumper, sort_keys=False, allow_unicode=True, width=100))
