"""Where in a document the waypoints are."""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, field

from ..documents import Node
from .entries import listing
from .poses import NO_GPS
from .reshaping import Items, from_flat_keys, from_parallel_lists, is_run
from .rules import is_rule
from .shapes import MOST_IN_POSE, Shapes, count_numbers, is_list_key, is_no_place_key, texts_of

Path = tuple[tuple[str, Node], ...]  # from the top down: each key, and the node that has it

_MOST_LISTS = 200
_NONE = "holds no poses; give each waypoint an x and a y, or set columns to x=KEY,y=KEY"


@dataclass
class Found:
    """A list of poses. `keys` are those of `node` that gave the items, if it is a mapping."""

    path: Path
    node: Node
    items: Items = field(default_factory=list)  # none for a run of numbers, which is cut later
    keys: Collection[str] = ()

    @property
    def name(self) -> str:
        return ".".join(key for key, _ in self.path)

    @property
    def last_key(self) -> str:
        return self.path[-1][0].strip().lower() if self.path else ""


def find_lists(top: Node, shapes: Shapes, chosen: str = "") -> list[Found]:
    """The evident list, or the one under the key `chosen`, or with "*" all."""
    found = []
    for each in _Search(shapes).lists(top, ()):
        found.append(each)
        if len(found) > _MOST_LISTS and not chosen:
            break
    if (
        shapes.is_pose(top)
        and isinstance(top.value, dict)
        and not any(len(f.items) > 1 for f in found)
    ):
        return [Found((), top, [("", top)], top.value.keys())]
    if not found:
        raise top.refuse(NO_GPS if _has_latitudes(top, shapes) else _NONE)
    if chosen == "*":
        return found
    best = _named(found, chosen) if chosen else _evident(found)
    if len(best) == 1:
        return best
    names = listing(each.name or "." for each in best or found)
    if not best:
        raise top.refuse(f"has no list {listing([chosen])}; it has {names}")
    remedy = "choose one with columns list=NAME, or all with list=*"
    raise top.refuse(f"has several lists of poses: {names}; {remedy}")


def _named(found: list[Found], chosen: str) -> list[Found]:
    whole = [each for each in found if (each.name or ".") == chosen]
    return whole or [each for each in found if f".{chosen}." in f".{each.name}."]


def _evident(found: list[Found]) -> list[Found]:
    ours = [each for each in found if each.name.strip().lower() == "waypoints"]
    if ours and not any(_lies_in(other, ours[0]) for other in found):
        return ours
    # A list outranks a single pose, and numbers under a key that says nothing of poses.
    found = [each for each in found if len(each.items) > 1 or is_list_key(each.last_key)] or found
    found = [each for each in found if not any(_lies_in(other, each) for other in found)]
    return [each for each in found if each.last_key == "waypoints"] or found


def _lies_in(inner: Found, outer: Found) -> bool:
    """Whether `inner` is a list among a few single poses, such as a start and a dock."""
    is_inside = any(node is outer.node for _, node in inner.path)
    return is_inside and (len(outer.items) <= 2 or len(inner.items) > len(outer.items))


def _has_latitudes(node: Node, shapes: Shapes) -> bool:
    if isinstance(node.value, dict):
        roles = map(shapes.columns.role_of, node.value)
        if any(role and role.name == "latitude" for role in roles):
            return True
        return any(_has_latitudes(each, shapes) for each in node.value.values())
    return isinstance(node.value, list) and any(_has_latitudes(e, shapes) for e in node.value[:1])


class _Search:
    def __init__(self, shapes: Shapes) -> None:
        self._shapes = shapes

    def lists(self, node: Node, path: Path) -> Iterator[Found]:
        is_ours = [key.strip().lower() for key, _ in path] == ["waypoints"]
        if isinstance(node.value, dict):
            yield from self._in_mapping(node, path, is_ours)
        elif is_run(node) and not any(map(self._shapes.is_pose, _children(node))):
            yield Found(path, node)
        elif isinstance(node.value, list):
            yield from self._in_list(node, path, is_ours or not path)

    def _in_list(self, node: Node, path: Path, is_ours: bool) -> Iterator[Found]:
        """Where waypoints belong, broken ones are taken too, so that the refusal names them."""
        whole = Found(path, node, [("", each) for each in node.value])
        sample = node.value[:_MOST_LISTS]
        if sample and 2 * sum(map(self._shapes.is_item, sample)) >= len(sample):
            yield whole
            return
        is_empty = True
        for index, each in enumerate(sample):
            if isinstance(each.value, list | dict) and not self._shapes.is_item(each):
                for found in self.lists(each, (*path, (str(index), node))):
                    is_empty = False
                    yield found
        if is_empty and is_ours and not texts_of(node):
            yield whole

    def _in_mapping(self, node: Node, path: Path, is_ours: bool) -> Iterator[Found]:
        shapes = self._shapes
        fields = {
            key: each for key, each in node.value.items() if is_ours or not is_rule(key, each)
        }
        items, keys = from_parallel_lists(node, shapes.columns)
        if not items:
            keys = {key for key, each in fields.items() if shapes.is_named_pose(key, each)}
            if keys or is_ours:
                keys |= {key for key, each in fields.items() if self._is_meant(key, each, is_ours)}
            if is_ours and _are_alike(fields.values()):
                keys |= {key for key in fields if is_no_place_key(key)}
            keys |= self._wrapped(fields)
            keys = {key for key in keys if is_ours or not _is_waypoints(key, fields[key])}
            items = [(key, each) for key, each in fields.items() if key in keys]
        if len(items) < 2 and (flat := from_flat_keys(node, shapes.columns))[0]:
            items, keys = flat
        if items:
            yield Found(path, node, items, keys)
        for key, each in fields.items():
            if key not in keys and (not is_no_place_key(key) or key == shapes.columns.chosen):
                yield from self.lists(each, (*path, (key, node)))

    def _wrapped(self, fields: dict[str, Node]) -> set[str]:
        """Mappings with the same keys that hold one pose each, under a key unknown to us."""
        alike: dict[tuple[str, ...], set[str]] = {}
        for key, each in fields.items():
            if isinstance(each.value, dict) and self._shapes.is_item(each):
                alike.setdefault(tuple(each.value), set()).add(key)
        return {key for keys in alike.values() if len(keys) > 1 for key in keys}

    def _is_meant(self, key: str, node: Node, is_ours: bool) -> bool:
        """Whether it is meant as a pose, though it may be a broken one."""
        if is_no_place_key(key) and not is_ours:
            return False
        if isinstance(node.value, dict):
            roles = [
                self._shapes.columns.role_of(k)
                for k, v in node.value.items()
                if isinstance(v.value, str)
            ]
            has_axis = any(role and role.name in ("x", "y") and not role.prefix for role in roles)
            return has_axis or self._shapes.is_pose(node)
        texts = texts_of(node) or []
        return len(texts) in (2, 3) and count_numbers(texts) > 0


def _are_alike(nodes: Iterable[Node]) -> bool:
    """Whether all are lists of as many numbers, few enough for a pose."""
    counts = {count_numbers(texts_of(node) or []) for node in nodes}
    return len(counts) == 1 and 2 <= counts.pop() <= MOST_IN_POSE


def _is_waypoints(key: str, node: Node) -> bool:
    """Whatever the places in it are called, it is no single pose."""
    return key.strip().lower() == "waypoints" and isinstance(node.value, dict)


def _children(node: Node) -> list[Node]:
    return node.value if isinstance(node.value, list) else []
