"""Parameter files cannot hold lists of mappings. These are the ways round that, undone."""

import re

from ..documents import Node
from ..numbers import as_number
from .columns import Columns
from .guessing import MOST_COLUMNS, as_block, guess_numbers
from .shapes import count_numbers, texts_of

Items = list[tuple[str, Node]]  # each with its name, which may be empty

_PREFIXED = re.compile(r"(.{1,100}?)[_./](?:position[_./]|pos[_./])?[xX]")
_NUMBERED = re.compile(r"(\D{1,40}?)_?(\d{1,9})")


def from_parallel_lists(node: Node, columns: Columns) -> tuple[Items, set[str]]:
    """`x: [1, 2]` beside `y: [3, 4]`. Returns the items, and the keys that they came from."""
    lists = {
        k: each for k, each in node.value.items() if isinstance(each.value, list) and texts_of(each)
    }
    known = {key: each for key, each in lists.items() if columns.role_of(key)}
    if not columns.has_place(list(known)) or len(known) > MOST_COLUMNS:
        return [], set()
    with node.source.blamed(node.line):
        roles, _ = columns.assign(list(known))
    roles.pop("latitude", None)
    used = {key: known[key] for key in (list(known)[at] for at, _ in roles.values())}
    count = len(known[list(known)[roles["x"][0]]].value)
    if count in (2, 3) and {"x", "y"} <= {key.lower() for key in used}:  # may be names of places
        if len(lists) > len(known) + 1:
            return [], set()
        node.source.warn("x and y were read as lists of coordinates, not as places", node.line)
    for key, each in used.items():
        if len(each.value) != count:
            raise each.refuse(f"{key} has {len(each.value)} values, and x has {count}")
    rows = [{key: each.value[at] for key, each in used.items()} for at in range(count)]
    return [("", Node(node.source, node.line, row)) for row in rows], set(used)


def from_flat_keys(node: Node, columns: Columns) -> tuple[Items, set[str]]:
    """`gate_x`, `gate_y`, `pump_x` and so on, or `x1`, `y1`, `x2`."""
    scalars = {key: each for key, each in node.value.items() if isinstance(each.value, str)}
    names = {found[1] for found in map(_PREFIXED.fullmatch, scalars) if found}
    groups: dict[str, dict[str, str]] = {}  # by name, the whole key for each short one
    for key in scalars:
        cuts = [found.start() for found in re.finditer(r"[_./]", key[:101])]
        if cut := next((at for at in reversed(cuts) if key[:at] in names), None):
            groups.setdefault(key[:cut], {})[key[cut + 1 :]] = key
        elif found := _NUMBERED.fullmatch(key):
            groups.setdefault(f"id{found[2]}", {})[found[1]] = key
    groups = {name: keys for name, keys in groups.items() if columns.has_place(list(keys))}
    if len(groups) < 2:
        return [], set()
    items = []
    for name, keys in groups.items():
        fields = {short: scalars[key] for short, key in keys.items()}
        items.append((name, Node(node.source, next(iter(fields.values())).line, fields)))
    return items, {key for keys in groups.values() for key in keys.values()}


def is_run(node: Node) -> bool:
    """Whether it is one list of numbers."""
    texts = texts_of(node) or []
    return len(texts) > 1 and 2 * count_numbers(texts) > min(len(texts), MOST_COLUMNS)


def run_width(node: Node, columns: Columns) -> tuple[int, bool]:
    """How many numbers of a run make a pose, and whether that is sure."""
    texts = texts_of(node) or []
    count = len(texts)
    if columns.names:
        if count % len(columns.names):
            raise node.refuse(f"has {count} numbers, but columns names {len(columns.names)} a pose")
        return len(columns.names), True
    for width in (7, 4):
        if count % width == 0:
            names, sure = guess_numbers(as_block(cut_run(texts[: 1000 * width], width)))
            if sure and "qw" in names:
                return width, True
    widths = [width for width in (2, 3, 4) if count % width == 0]
    if len(widths) != 1 or as_number(texts[0]) is None:
        cause = f"{count} numbers in one list do not say how many make a pose"
        raise node.refuse(f"{cause}; set columns, such as x,y,yaw or name,x,y,qz,qw")
    return widths[0], not any(count % width == 0 and count > width for width in (5, 7))


def cut_run(texts: list[str], width: int) -> list[list[str]]:
    return [texts[at : at + width] for at in range(0, len(texts), width)]
