"""Whether a node of a document has the shape of a pose."""

import re

from ..documents import Node
from ..numbers import as_number
from . import evidence
from .columns import Columns
from .guessing import MOST_COLUMNS, as_block
from .roles import LISTS, NO_PLACES, PLACES, ROTATIONS, words_of

MOST_IN_POSE = 8  # an id, a position and a quaternion
_LONGEST_TEXT = 300
_SEPARATOR = re.compile(r"[\s,;]+")


def texts_of(node: Node) -> list[str] | None:
    """The values of a list of scalars, or the numbers of a text such as "1.5, 2, 0"."""
    if isinstance(node.value, list):
        if all(each.value is None or isinstance(each.value, str) for each in node.value):
            return [each.value or "" for each in node.value]
    elif isinstance(node.value, str) and _may_be_list(node.value):
        texts = _SEPARATOR.split(re.sub(r"[][()]", " ", node.value).strip())
        if len(texts) > 1 and all(as_number(each) is not None for each in texts):
            return texts
    return None


def _may_be_list(text: str) -> bool:
    """A single comma between digits may be a decimal mark."""
    has_parts = len(text) < _LONGEST_TEXT and _SEPARATOR.search(text) is not None
    return has_parts and not re.fullmatch(r"[-+]?\d+,\d+", text)


def count_numbers(texts: list[str]) -> int:
    """Among the first MOST_COLUMNS."""
    return sum(as_number(each) is not None for each in texts[:MOST_COLUMNS])


def is_place_key(key: str) -> bool:
    words = words_of(key)
    return bool(words) and PLACES.issuperset(set(words) - {"map", "m"} or words)


def is_rotation_key(key: str) -> bool:
    words = set(words_of(key)) - PLACES - {"deg", "degrees", "rad", "xyzw", "wxyz"}
    return bool(words) and words <= ROTATIONS


def is_list_key(key: str) -> bool:
    return bool(LISTS.intersection(words_of(key)))


def is_no_place_key(key: str) -> bool:
    return bool(NO_PLACES.intersection(words_of(key)[-1:]))


def as_pair(node: Node) -> tuple[list[str], list[str]] | None:
    """`[[x, y, z], [x, y, z, w]]`, as tf gives a pose."""
    if isinstance(node.value, list) and len(node.value) == 2:
        place, turn = map(texts_of, node.value)
        if place and turn and len(place) in (2, 3) and len(turn) == 4:
            return (place, turn) if evidence.is_unit(as_block([turn])) else None
    return None


class Shapes:
    """Each node is looked at once, however deep it lies and however many aliases it has."""

    def __init__(self, columns: Columns) -> None:
        self.columns = columns
        self._known: dict[int, tuple[Node, bool]] = {}  # holding the node keeps its id its own

    def is_pose(self, node: Node) -> bool:
        if id(node) not in self._known:
            self._known[id(node)] = node, self._is_pose(node)
        return self._known[id(node)][1]

    def is_named_pose(self, key: str, node: Node) -> bool:
        """Under a key, a run of numbers may also be a whole list, or something else."""
        count = len(texts_of(node) or [])
        most = max(len(self.columns.names), 3 if self._is_plural(key) else MOST_IN_POSE)
        return count <= most and not is_no_place_key(key) and self.is_pose(node)

    def is_item(self, node: Node) -> bool:
        """In a list, a mapping that holds one pose under any key stands for that pose."""
        return self.is_pose(node) or (isinstance(node.value, dict) and len(self._inner(node)) == 1)

    def _is_plural(self, key: str) -> bool:
        return is_list_key(" ".join(words_of(key)[-1:])) or key == self.columns.chosen

    def _inner(self, node: Node) -> list[str]:
        fields = node.value.items()
        return [k for k, each in fields if self.is_named_pose(k, each) and not is_rotation_key(k)]

    def _is_pose(self, node: Node) -> bool:
        if not isinstance(node.value, dict):
            texts = texts_of(node)
            if texts is None:
                return as_pair(node) is not None
            return len(texts) <= MOST_COLUMNS and count_numbers(texts) >= 2
        fields: dict[str, Node] = node.value
        scalars = [key for key, each in fields.items() if isinstance(each.value, str)]
        if any(is_list_key(key) and _holds_much(each) for key, each in fields.items()):
            return False
        inner = self._inner(node)
        if self.columns.has_place(scalars):
            roles = [role for role in map(self.columns.role_of, scalars) if role]
            prefixes = {role.prefix for role in roles if role.name == "x"}
            return "" in prefixes or (len(prefixes) == 1 and not inner)
        if len(inner) == 1:
            return is_place_key(inner[0])
        return any(key.lower() in ("pose", "position") for key in inner)


def _holds_much(node: Node) -> bool:
    if isinstance(node.value, list) and (texts := texts_of(node)) is not None:
        return count_numbers(texts) > 3
    return isinstance(node.value, list | dict) and node.size > 3
