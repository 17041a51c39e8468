"""Writes the keyword arguments of Python's `fit` and `read`, with their types and documentation, from the program's schema.

    python3 tools/python_keywords.py [--check] [PROGRAM]

PROGRAM is target/release/floodstudy unless it is given. With --check nothing is written, and the status is 1 if a file is out of date.
"""

from __future__ import annotations

import argparse
import json
import keyword
import subprocess
import sys
import textwrap
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
WIDTH = 130
Schema = dict[str, Any]

SCALARS = {"string": "str", "number": "float", "integer": "int", "boolean": "bool"}
PATHS = ("path", "templates", "logo", "pattern")
# The first argument of `fit` takes their place.
NOT_KEYWORDS = ("path", "values", "url", "sum", "join", "factor", "lag_days")

FIT = """Fits every candidate distribution to a series, and weighs them.

`source` is a list or an array of annual maxima; a dictionary, or a series or a frame of pandas, polars, xarray or Arrow, by year or \
by date; the path of a file; or what `read` returned. Daily and finer values are reduced to the maxima of water years.

The other arguments are the keys of a study. Without `distributions` you get the recommended analysis."""
READ = "Reads the file `source`, in any format that the program knows. The other arguments are data keys of a study."


def wrapped(text: str, indent: int, further: int = 0) -> str:
    first, later = " " * indent, " " * (indent + further)
    return textwrap.fill(text, WIDTH, initial_indent=first, subsequent_indent=later, break_on_hyphens=False, break_long_words=False)


def docstring(paragraphs: list[str]) -> str:
    text = "\n\n".join(paragraphs).replace("\\", "\\\\").replace('"""', "'''").strip()
    return f'    """{text}\n    """' if "\n" in text or text.endswith('"') else f'    """{text}"""'


def module(summary: str, *parts: str) -> str:
    return f'"""{summary} tools/python_keywords.py writes this file."""\n\n' + "\n\n\n".join(parts) + "\n"


class Types:
    """The annotations of schemas, and the classes that those need."""

    def __init__(self) -> None:
        self.names: dict[str, str] = {}
        self.definitions: list[str] = []

    def _name(self, key: str, shape: Any) -> tuple[str, bool]:
        """The name for a shape, and whether it is new."""
        identity, stem = json.dumps(shape, sort_keys=True), key.title().replace("_", "")
        if identity in self.names:
            return self.names[identity], False
        taken = sum(name.rstrip("0123456789") == stem for name in self.names.values())
        self.names[identity] = f"{stem}{taken + 1}" if taken else stem
        return self.names[identity], True

    def _choice(self, key: str, values: list[Any]) -> str:
        name, is_new = self._name(f"{key}_choice", values)
        if is_new:
            listed = textwrap.fill(", ".join(map(json.dumps, values)), WIDTH, subsequent_indent="    ", break_on_hyphens=False)
            self.definitions.append(f"{name} = Literal[{listed}]")
        return name

    def _table(self, key: str, schema: Schema) -> str:
        fields = schema.get("properties")
        if not fields or not all(name.isidentifier() and not keyword.iskeyword(name) for name in fields):
            inner = schema.get("additionalProperties")
            return f"Mapping[str, {self.of(key, inner) if isinstance(inner, dict) else 'Any'}]"
        name, is_new = self._name(f"{key}_keys", fields)
        if is_new:
            lines = [f"class {name}(TypedDict, total=False):"]
            for field, inner in fields.items():
                annotation = self.of(field, inner)
                lines.append(f"    {field}: {f'Required[{annotation}]' if field in schema.get('required', []) else annotation}")
                lines += [docstring([wrapped(inner["description"], 4)])] if "description" in inner else []
            self.definitions.append("\n".join(lines))
        return name

    def _of_kind(self, key: str, kind: str, schema: Schema) -> str:
        if kind == "object":
            return self._table(key, schema)
        if kind == "array":
            return f"Iterable[{self.of(key, schema.get('items', {}))}]"
        if values := schema.get("enum") or (schema.get("then", {}).get("enum") if kind == "string" else None):
            return self._choice(key, values)
        return "str | PathLike[str]" if kind == "string" and key in PATHS else SCALARS.get(kind, "None")

    def of(self, key: str, schema: Schema) -> str:
        kinds = schema.get("type", [])
        annotations = (self._of_kind(key, kind, schema) for kind in ([kinds] if isinstance(kinds, str) else kinds))
        return " | ".join(dict.fromkeys(annotations)) or "Any"


def function(name: str, source: str, returns: str, summary: str, keys: Schema, types: Types) -> str:
    parameters = [f"{key}: {types.of(key, schema)} | None = None" for key, schema in keys.items()]
    # A type checker refuses any other keyword. Without one, the program says what was meant.
    signature = "".join(f"    {part},\n" for part in [f"source: {source}", "/", "*", *parameters, "**unknown: NoReturn"])
    described = [wrapped(f"{key}: {schema['description']}", 8, 4) for key, schema in keys.items()]
    paragraphs = [*(wrapped(paragraph, 4) for paragraph in summary.split("\n\n")), "\n".join(["    Args:", *described])]
    return f"def {name}(\n{signature}) -> {returns}:\n{docstring(paragraphs)}\n    return _calls.{name}(locals())"


def sections(schema: Schema) -> dict[str, Schema]:
    """The keys of each part of a study. The first part that has a key takes it."""
    top = schema["properties"]
    station = top["stations"]["items"]["properties"]
    parts = {"analysis": top["analysis"]["properties"], "station": station, "data": station["data"]["properties"]}
    return parts | {"report": top["report"]["properties"], "top": {key: top[key] for key in ("title", "regions")}}


def listed(keys: Any, indent: int) -> str:
    return "(\n" + wrapped("".join(f'"{key}", ' for key in keys), indent + 4) + f"\n{' ' * indent})"


def files(described: dict[str, Any]) -> dict[str, str]:
    parts, types = sections(described["schema"]), Types()
    of_fit: Schema = {}
    for keys in parts.values():
        of_fit |= {key: schema for key, schema in keys.items() if key not in of_fit and key not in NOT_KEYWORDS}
    of_fit |= {key: described["schema"]["properties"][key] for key in ("analysis", "report")}
    fit = function("fit", "Any", "Result", FIT, of_fit, types)
    read = function("read", "str | PathLike[str]", "Record", READ, {key: parts["data"][key] for key in described["read_keys"]}, types)
    used = sorted(name for name in types.names.values() if f" {name} " in fit + read or f"[{name}]" in fit + read)
    future = "from __future__ import annotations\n\nfrom collections.abc import Iterable, Mapping\nfrom os import PathLike\n"
    of_keywords = (
        f"{future}from typing import TYPE_CHECKING, Any, NoReturn\n\nfrom . import _calls\nfrom ._results import Record, Result\n\n"
        "if TYPE_CHECKING:\n    from ._key_types import (\n" + "".join(f"        {name},\n" for name in used) + "    )"
    )
    of_types = f"{future}from typing import Any, Literal\n\nfrom typing_extensions import Required, TypedDict"
    by_part = "".join(f'    "{name}": {listed(keys, 4)},\n' for name, keys in parts.items())
    constants = f"# The first part that has a key takes it.\nSECTIONS = {{\n{by_part}}}\nREAD_KEYS = {listed(described['read_keys'], 0)}"
    return {
        "_keywords.py": module("The signatures of `fit` and `read`.", of_keywords, fit, read),
        "_key_types.py": module("The tables of a study, for type checkers only.", f"{of_types}\n\n" + "\n\n\n".join(types.definitions)),
        "_sections.py": module("The keys of each part of a study.", constants),
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("program", nargs="?", default=ROOT / "target/release/floodstudy")
    parser.add_argument("--check", action="store_true")
    arguments = parser.parse_args()
    reply = subprocess.run([arguments.program, "request"], input=b'{"call": "describe"}', capture_output=True, check=True).stdout
    for name, text in files(json.loads(reply)).items():
        path = ROOT / "python/floodstudy" / name
        if not arguments.check:
            path.write_bytes(text.encode())
        elif path.read_text("utf-8") != text:
            sys.exit(f"{path} is out of date. Run tools/python_keywords.py")


if __name__ == "__main__":
    main()
