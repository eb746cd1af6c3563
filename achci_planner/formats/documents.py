"""YAML and JSON as a tree of text that remembers its lines.

Scalars stay text until the reader says what it wants, so `5e-2` is a number, as it is to Nav2, and
a waypoint named `no` or `007` keeps its name.
"""

import json
import re
import reprlib
from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from typing import Any

import yaml

from ..errors import ErrorCode, PlanningError
from .numbers import as_number
from .source import Source

_LOADER = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
DEEPEST = 32
CHARACTERS_PER_NODE = 100
_FLAGS = {"true": True, "yes": True, "on": True, "y": True, "1": True}
_FLAGS |= {"false": False, "no": False, "off": False, "n": False, "0": False}
_NULLS = ("", "~", "null", "Null", "NULL")
_NOT_IN_YAML = re.compile("[\x7f-\x9f\u2028\u2029\ufffe\uffff]")
_STRING_OR_COMMENT = re.compile(r"""(?s)("(?:\\.|[^"\\])*"?|#[^\n]*)|//[^\n]*|/\*.*?(?:\*/|\Z)""")
_JSON_VALUE = re.compile(r"(?a)true|false|-?(0|[1-9]\d{0,99})(\.\d+)?(e[-+]?\d+)?")
FORMAT_VERSION = 1


@dataclass(slots=True)
class Node:
    """`value` is None, text, a list of nodes, or a dict of nodes. Methods refuse any other kind."""

    source: Source
    line: int
    value: Any
    size: int = 1  # in nodes, with aliases written out; a long text counts as several
    quoted: bool = False

    def refuse(self, cause: str) -> PlanningError:
        return self.source.refuse(cause, self.line)

    def text(self, name: str) -> str:
        if not isinstance(self.value, str):
            raise self._unlike(name, "text")
        return self.value

    def number(self, name: str) -> float:
        text = self.value if isinstance(self.value, str) else ""
        number = as_number(re.sub(r"(?i)^([-+]?)\.(inf|nan)$", r"\1\2", text))
        if number is None:
            raise self._unlike(
                name, "a number, with a decimal point" if "," in text else "a number"
            )
        return number

    def numbers(self, name: str, counts: Collection[int]) -> list[float]:
        if not isinstance(self.value, list) or len(self.value) not in counts:
            raise self._unlike(name, f"a list of {' or '.join(map(str, counts))} numbers")
        return [each.number(f"an entry of {name}") for each in self.value]

    def flag(self, name: str) -> bool:
        if not isinstance(self.value, str) or self.value.lower() not in _FLAGS:
            raise self._unlike(name, "true or false")
        return _FLAGS[self.value.lower()]

    def items(self, name: str) -> list["Node"]:
        if not isinstance(self.value, list):
            raise self._unlike(name, "a list")
        return self.value

    def fields(
        self, name: str, required: Collection[str], optional: Collection[str] | None
    ) -> dict[str, "Node"]:
        """By lower-case key, less the empty ones. With `optional` None, any key is allowed."""
        if not isinstance(self.value, dict):
            raise self._unlike(name, f"a mapping with {', '.join(required)}")
        fields: dict[str, Node] = {}
        for written, node in self.value.items():
            key = written.strip().lower()
            if key in fields:
                raise node.refuse(f"{name} has {reprlib.repr(written)} twice")
            if optional is not None and key not in (*required, *optional):
                known = ", ".join([*required, *optional])
                raise node.refuse(
                    f"{name} has the unknown key {reprlib.repr(written)}; use {known}"
                )
            if node.value is not None:
                fields[key] = node
        for key in required:
            if key not in fields:
                raise self.refuse(f"{name} has no '{key}'")
        return fields

    def plain(self) -> Any:
        """As lists and dicts, with each unquoted number or flag as JSON would read it."""
        if isinstance(self.value, list):
            return [each.plain() for each in self.value]
        if isinstance(self.value, dict):
            return {key: each.plain() for key, each in self.value.items()}
        if self.value is None or self.quoted or not _JSON_VALUE.fullmatch(self.value.lower()):
            return self.value
        return json.loads(self.value.lower())

    def _unlike(self, name: str, wanted: str) -> PlanningError:
        if isinstance(self.value, list):
            found = f"a list of {len(self.value)}"
        elif isinstance(self.value, dict):
            found = "a mapping"
        else:
            found = "empty" if self.value is None else reprlib.repr(self.value)
        return self.refuse(f"{name} is {found}; it must be {wanted}")


def read_document(source: Source, most_nodes: int, repeats: bool = False) -> Node:
    """With `repeats`, a key may come again: mappings are joined, and else the last value holds."""
    documents = read_documents(source, most_nodes, most_nodes, repeats)
    if len(documents) > 1:
        raise source.refuse("holds several documents; keep one")
    return documents[0]


def read_documents(
    source: Source, most_nodes: int, most_in_stream: int, repeats: bool = False
) -> list[Node]:
    """One document or more. `most_nodes` is the limit until the first has ended."""
    text = source.text(most=CHARACTERS_PER_NODE * most_nodes)
    if source.suffix.endswith(("json", "jsonc")) and text.lstrip().startswith(("{", "[", "/")):
        text = _STRING_OR_COMMENT.sub(lambda part: part[1] or re.sub(".+", " ", part[0]), text)
    try:
        return _build(source, yaml.parse(text, _LOADER), most_nodes, most_in_stream, repeats)
    except yaml.YAMLError as error:
        mark = getattr(error, "problem_mark", None)
        problem = getattr(error, "problem", None) or getattr(error, "reason", "")
        line = mark and mark.line + 1
        refusal = source.refuse(f"is not valid YAML: {problem}{_slip(text, line)}", line)
    # YAML parsers stumble over a little valid JSON: tabs, and escaped surrogate pairs.
    try:
        document = json.loads(text, object_pairs_hook=lambda pairs: _unique(source, pairs))
        text = json.dumps(document, ensure_ascii=False)
        text = _NOT_IN_YAML.sub(lambda found: json.dumps(found[0])[1:-1], text)
        return _build(source, yaml.parse(text, _LOADER), most_nodes, most_in_stream)
    except json.JSONDecodeError as error:
        if source.suffix == ".json":
            cause = f"is not valid JSON: {error.msg}{_slip(text, error.lineno, is_json=True)}"
            refusal = source.refuse(cause, error.lineno)
    except (yaml.YAMLError, ValueError, RecursionError):
        pass
    raise refusal


def _slip(text: str, line: int | None, is_json: bool = False) -> str:
    """What a parser's message leaves out. It may stumble a line after the cause."""
    near = text.split("\n", line)[max(line - 2, 0) : line] if line else []
    if any("\xa0" in each for each in near):
        return "; replace the no-break spaces with blanks"
    has_tab = any(each.lstrip(" ").startswith("\t") for each in near)
    return "; indent with blanks, not tabs" if has_tab and not is_json else ""


def _unique(source: Source, pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(dict(pairs)) < len(pairs):
        raise source.refuse("has a key twice in one object")
    return dict(pairs)


def _build(
    source: Source,
    events: Iterator[Any],
    most_nodes: int,
    most_in_stream: int,
    repeats: bool = False,
) -> list[Node]:
    """Counts as it goes, so neither a huge file nor an alias bomb gets far."""
    top = Node(source, 1, [])
    inside: list[tuple[Node, str | None]] = [(top, None)]
    anchors: dict[str | None, Node] = {}
    count = 0
    for event in events:
        line = event.start_mark.line + 1
        if isinstance(event, yaml.CollectionStartEvent):
            inside.append((Node(source, line, []), event.anchor))
            if len(inside) > DEEPEST:
                raise source.refuse(f"is nested over {DEEPEST} deep", line)
            continue
        if isinstance(event, yaml.CollectionEndEvent):
            node, anchor = inside.pop()
            if isinstance(event, yaml.MappingEndEvent):
                node.value = _mapping(node.value, repeats)
            anchors[anchor] = node
            count += 1
        elif isinstance(event, yaml.ScalarEvent):
            null = not event.style and event.value in _NULLS
            size = 1 + len(event.value) // CHARACTERS_PER_NODE
            node = Node(source, line, None if null else event.value, size, bool(event.style))
            anchors[event.anchor] = node
            count += size
        elif isinstance(event, yaml.AliasEvent):
            if event.anchor not in anchors:
                raise source.refuse(f"the alias *{event.anchor} names nothing before it", line)
            node = anchors[event.anchor]
            count += node.size
        else:
            if isinstance(event, yaml.DocumentEndEvent):
                most_nodes = most_in_stream
            continue
        if count > most_nodes:
            cause = f"holds over {most_nodes:,} values, aliases included, which is past the limits"
            raise source.refuse(cause, line, ErrorCode.LIMIT_EXCEEDED)
        inside[-1][0].value.append(node)
        inside[-1][0].size += node.size
    documents = [each for each in top.value if each.value is not None]
    if not documents:
        raise source.refuse("is empty")
    return documents


def _joined(earlier: Node, later: Node) -> Node:
    if not (isinstance(earlier.value, dict) and isinstance(later.value, dict)):
        return earlier if later.value is None else later
    both = {
        key: _joined(earlier.value[key], node) if key in earlier.value else node
        for key, node in later.value.items()
    }
    return replace(later, value=earlier.value | both)


def _mapping(nodes: list[Node], repeats: bool) -> dict[str, Node]:
    own: dict[str, Node] = {}
    for key, value in zip(nodes[::2], nodes[1::2], strict=True):
        earlier = own.get(key.text("a key"), value)
        if earlier is not value and earlier.value is not None:
            if not repeats:
                raise key.refuse(f"the key {reprlib.repr(key.value)} appears twice")
            value = _joined(earlier, value)
        own[key.value] = value
    merge = own.pop("<<", None)
    for base in [] if merge is None else merge.value if isinstance(merge.value, list) else [merge]:
        if not isinstance(base.value, dict):
            raise base.refuse("'<<' merges mappings only")
        own = base.value | own
    return own
