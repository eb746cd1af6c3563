"""From the items of a document to entries."""

from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from ...errors import ErrorCode
from ...mission import DETAILS
from ..documents import Node
from . import evidence
from .entries import Cell, Reading, listing
from .guessing import MOST_COLUMNS, XYZW, Guess, as_block, guess_columns, is_z_then_w
from .reshaping import Items
from .roles import ANGLES, POSITIONS, SKIPPED, words_of
from .shapes import as_pair, count_numbers, is_no_place_key, is_place_key, is_rotation_key, texts_of
from .table import given_names

_MOST_KEYS = 20_000
_TEXTS = ("after", SKIPPED, *(each.name for each in DETAILS if isinstance(each.default, str)))
_NUMBERS = ("x", "y", "yaw", *(each.name for each in DETAILS if isinstance(each.default, float)))
_WXYZ = ["qw", "qx", "qy", "qz"]


@dataclass
class _Item:
    """`place` and `turn` are lists of numbers that still need names."""

    name: str
    label: str
    line: int
    cells: list[Cell] = field(default_factory=list)
    place: list[str] = field(default_factory=list)
    turn: list[str] = field(default_factory=list)
    place_key: str = ""
    turn_key: str = ""
    other: list[tuple[str, list[str]]] = field(default_factory=list)  # lists under unknown keys


def add_items(reading: Reading, items: Items, noun: str) -> None:
    taken = [_taken(reading, name, node, f"{noun} {at}") for at, (name, node) in enumerate(items)]
    alike: dict[tuple[str, str, int, bool], list[_Item]] = {}
    for item in taken:
        if item.place or item.turn:
            roles = [reading.columns.role_of(cell.key) for cell in item.cells]
            turns = any(role and role.name in ("yaw", "qw") and not role.prefix for role in roles)
            alike.setdefault((item.place_key, item.turn_key, len(item.turn), turns), []).append(
                item
            )
    has_lists = bool(reading.columns.names) and any(item.place for item in taken)
    for (*_, turns), group in alike.items():
        if has_lists and group[0].place:
            names = given_names(reading, [item.place + item.turn for item in group])
            for item in group:
                item.cells += _cells(names, item.place + item.turn, item.line)
        else:
            _name_numbers(reading, group, turns, len(alike) == 1)
    for item in taken:
        entry = reading.add(item.line, item.label, item.cells)
        own = entry.cells.get("name")
        if item.name and not (own and own.key.strip().lower() == "name"):
            entry.cells["name"] = Cell("name", item.name, item.line)
    if not has_lists:
        reading.apply_units()


def _cells(names: list[str], texts: list[str], line: int) -> list[Cell]:
    return [Cell(name, text, line) for name, text in zip(names, texts, strict=False)]


def _taken(reading: Reading, name: str, node: Node, label: str) -> _Item:
    if node.value == "...":
        raise node.refuse("was cut short by ros2 topic echo; give it --full-length")
    if isinstance(node.value, dict) and len(node.value) == 1 and not name:
        ((key, inner),) = node.value.items()
        if not is_place_key(key) and (isinstance(inner.value, dict) or texts_of(inner)):
            name, node = key, inner
    item = _Item(name, label, node.line)
    if isinstance(node.value, dict):
        for key, leaf in _leaves(node, ""):
            _take_leaf(reading, item, key, leaf)
        _take_other(reading, item)
    elif pair := as_pair(node):
        item.place, item.turn = pair
    elif (texts := texts_of(node)) and 1 < len(texts) <= MOST_COLUMNS:
        item.place = texts
    else:
        node.numbers(label, (2, 3))
    return item


def _leaves(node: Node, prefix: str) -> Iterator[tuple[str, Node]]:
    for key, each in node.value.items():
        if isinstance(each.value, dict):
            yield from _leaves(each, f"{prefix}{key[:100]}.")
        elif each.value is not None:
            yield prefix + key, each


def _take_leaf(reading: Reading, item: _Item, key: str, node: Node) -> None:
    reading.keys.add(key)
    if len(reading.keys) > _MOST_KEYS:
        cause = f"its waypoints have over {_MOST_KEYS:,} different keys, which is past the limits"
        raise node.source.refuse(cause, node.line, ErrorCode.LIMIT_EXCEEDED)
    role = reading.columns.role_of(key)
    is_text = role is not None and role.name in _TEXTS
    texts = [] if is_text else texts_of(node) or []
    if len(texts) > MOST_COLUMNS:
        texts = []
    if is_place_key(key) and not item.place and (pair := as_pair(node)):
        item.place, item.turn = pair
    elif is_rotation_key(key) and not item.turn and 1 < len(texts) <= 4:
        item.turn, item.turn_key = texts, key
    elif is_place_key(key) and len(texts) > 1 and not item.place:
        item.place, item.place_key = texts, key
    elif isinstance(node.value, str):
        item.cells.append(Cell(key, node.value, node.line, quoted=node.quoted))
    elif role and role.name == "after":
        names = [each.text(f"an entry of {key}") for each in node.value]
        item.cells.append(Cell(key, "|".join(names), node.line))
    elif len(texts) == 1 and role:
        item.cells.append(Cell(key, texts[0], node.line))
    elif role and role.name in _NUMBERS and not role.prefix:
        node.number(f"{key} of {item.label}")
    elif not (role and role.name == SKIPPED):
        item.other.append((key, texts))


def _take_other(reading: Reading, item: _Item) -> None:
    """Where nothing else gives a place, the only list of numbers does."""
    lists = [(key, texts) for key, texts in item.other if count_numbers(texts) > 1]
    lists = [(key, texts) for key, texts in lists if not is_no_place_key(key)]
    roles = [reading.columns.role_of(cell.key) for cell in item.cells]
    if any(role and role.name == "x" and not role.prefix for role in roles):
        if item.place:
            reading.unused[item.place_key] = None
        item.place, item.place_key = [], ""
    elif len(lists) == 1 and not item.place:
        item.place_key, item.place = lists[0]
        reading.doubt(f"the poses were read from {listing([item.place_key])}")
    reading.unused |= {key: None for key, _ in item.other if key != item.place_key}


def _name_numbers(reading: Reading, group: list[_Item], turns: bool, all_alike: bool) -> None:
    first = group[0]
    guesses = [Guess([], True), Guess([], True)]
    if places := [item.place for item in group if item.place]:
        guesses[0] = _guess_place(places, first.place_key, turns or bool(first.turn), all_alike)
        if not (turns or first.turn):
            guesses[0] = reading.hinted(places, guesses[0])
    if first.turn:
        guesses[1] = _guess_turn([item.turn for item in group], first.place_key, first.turn_key)
    (place, place_sure), (turn, turn_sure) = guesses
    if not (place_sure and turn_sure):
        whole = Guess(place + turn, False)
        reading.doubt(f"its lists of numbers were read as {','.join(whole.names)}", whole.remedy)
    for item in group:
        item.cells += _cells(place, item.place, item.line) + _cells(turn, item.turn, item.line)


def _guess_place(rows: list[list[str]], key: str, turns: bool, all_alike: bool) -> Guess:
    width = max(map(len, rows))
    if turns and width <= 3:
        return Guess(["x", "y", "z"][:width], True)
    if width == 3 and POSITIONS.intersection(words_of(key)):
        if evidence.is_constant(as_block(rows)[:, 2]) or "xyz" in words_of(key):
            return Guess(["x", "y", "z"], True)
        return Guess(guess_columns(rows).names, False)
    names, sure = guess_columns(rows)
    has_text = any(count_numbers(row) < len(row) for row in rows) and names[0] != "name"
    is_ragged = width > 3 and min(map(len, rows)) < width
    # Beside poses that have an orientation, a third number is as likely a height.
    stands_out = width == 3 and bool(key) and not all_alike
    return Guess(names, sure and not (has_text or is_ragged or stands_out))


def _guess_turn(rows: list[list[str]], place_key: str, key: str) -> Guess:
    block, words = as_block(rows), words_of(key)
    if block.shape[1] == 2:
        return Guess(["qz", "qw"], is_z_then_w(block))
    if block.shape[1] == 3:
        unit = f"_{words[-1]}" if words[-1] in ANGLES else ""
        return Guess(["roll", "pitch", f"yaw{unit}"], not np.any(abs(block[:, :2]) > 0.2))
    if "xyzw" in words or "wxyz" in words:
        return Guess(XYZW if "xyzw" in words else _WXYZ, True)
    if order := evidence.quaternion_order(block):
        return Guess(order, True)
    if (place_key.lower(), key.lower()) == ("pose", "orientation"):  # as the RViz panel saves it
        return Guess(_WXYZ, not np.any(block[:, 3]))
    return Guess(XYZW, True)
