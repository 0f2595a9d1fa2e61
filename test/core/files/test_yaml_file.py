import math

import pytest

from vd_core.errors import InputError
from vd_core.files.yaml_file import dump_yaml, parse_yaml, read_yaml

TEXT = "# Größe\nname: café\nweight: 1e-8\nlist: [010, 1_000, .5]\n"


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"]
)
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_reads_a_file_however_it_was_saved(tmp_path, encoding, line_end):
    path = tmp_path / "a.yaml"
    path.write_bytes(TEXT.replace("\n", line_end).encode(encoding))
    assert read_yaml(path) == {"name": "café", "weight": 1e-8, "list": [10, 1000, 0.5]}


def bomb():
    lines = ["a0: &a0 [1, 1, 1, 1, 1, 1, 1, 1, 1]"]
    lines += [f"a{i}: &a{i} [{', '.join([f'*a{i - 1}'] * 9)}]" for i in range(1, 12)]
    return "\n".join(lines)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a: 1\nb: 2\na: 3", "a.yaml:3: 'a' is given twice"),
        ("a:\n\tb: 1", "a.yaml:2: .*not tabs"),
        ("a: [1, 2", "bad YAML"),
        ("a: !!python/object:os.system x", "bad YAML"),
        ("a: !!int x", "bad YAML"),
        ("a: &a [*a]", "alias contains itself"),
        ("[1]: 2", "plain name"),
        ("a: " + "[" * 40 + "]" * 40, "limit of 32 levels"),
        ("a: " + "[" * 100_000, "limit of 32 levels|nesting depth"),
        ("\n".join(["a0: &a0 [1]"] + [f"a{i}: &a{i} [*a{i - 1}]" for i in range(1, 99)]), "levels"),
        (bomb(), "2,000,000 values"),
        ("", "key: value"),
        ("\0\1\2\3abcdefghijklmnop", "not a text file"),
    ],
    ids=lambda value: repr(value[:20]),
)
def test_refuses_with_the_cause(tmp_path, text, message):
    (tmp_path / "a.yaml").write_text(text)
    with pytest.raises(InputError, match=message):
        read_yaml(tmp_path / "a.yaml")


def test_what_is_written_reads_back_the_same():
    data = {"text": ["1e3", "010", "no", "nan", "1:30"], "numbers": [1e-8, 1e22, math.pi, -0.0, 7]}
    assert parse_yaml(dump_yaml(data), "test") == data
