"""A ROS 2 parameter file, as ROS reads it: dotted names, and the last of a repeated key."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from ..errors import PlanningError
from .documents import Node, read_document
from .source import Source

_MOST_NODES = 100_000


@dataclass(frozen=True)
class Parameters:
    """Of one node or plugin. A value that cannot be read, such as a launch file's substitution,
    is warned of and counts as not set."""

    fields: dict[str, Node]

    def under(self, name: str) -> "Parameters":
        parts = ((*key.partition(f"{name}.")[::2], node) for key, node in self.fields.items())
        return Parameters({rest: node for before, rest, node in parts if rest and not before})

    def plugin(self, listing: str, default: str) -> "Parameters":
        """The first of those that the parameter `listing` names."""
        names = self.fields[listing].value if listing in self.fields else None
        return self.under(
            names[0].text("a plugin") if isinstance(names, list) and names else default
        )

    def text(self, name: str) -> str:
        """In lower case, and empty if it is not set."""
        value = self.fields[name].value if name in self.fields else ""
        return value.lower() if isinstance(value, str) else ""

    def is_off(self, name: str) -> bool:
        return self.text(name) in ("false", "no", "off", "n")

    def number(self, name: str, default: float = math.inf, index: int | None = None) -> float:
        """With an `index`, from a list for x, y and turning, or for all six axes."""
        if (node := self.fields.get(name)) is None:
            return default
        try:
            return node.number(name) if index is None else node.numbers(name, [3, 6])[index]
        except PlanningError:
            node.source.warn(f"{name} cannot be read as a number, and is not used", node.line)
            return default

    def limit(self, *names: str, default: float = math.inf) -> float:
        """The least of those that are set and positive."""
        return min(
            (each for each in map(self.number, names) if 0 < each < math.inf), default=default
        )


def read_parameters(source: Source) -> Callable[[str], Parameters]:
    """Gives those of a node by its name, in whatever namespace. Empty if it has no section."""
    sections: dict[str, dict[str, Node]] = {}
    for path, fields in _sections(read_document(source, _MOST_NODES, repeats=True), ""):
        sections.setdefault(path, {}).update(fields)

    def of(name: str) -> dict[str, Node]:
        found = [fields for path, fields in sections.items() if path.rpartition("/")[2] == name]
        if len(found) > 1:
            raise source.refuse(f"has {len(found)} sections for {name}; give one robot's file")
        return found[0] if found else {}

    return lambda name: Parameters(of("**") | of(name) if of(name) else {})


def _sections(node: Node, path: str) -> Iterator[tuple[str, dict[str, Node]]]:
    for key, inner in node.value.items() if isinstance(node.value, dict) else ():
        if key != "ros__parameters":
            yield from _sections(inner, f"{path}/{key.strip('/')}")
        elif isinstance(inner.value, dict):
            yield path, dict(_flattened(inner, ""))


def _flattened(node: Node, prefix: str) -> Iterator[tuple[str, Node]]:
    for key, inner in node.value.items():
        if isinstance(inner.value, dict):
            yield from _flattened(inner, f"{prefix}{key}.")
        else:
            yield prefix + key, inner
