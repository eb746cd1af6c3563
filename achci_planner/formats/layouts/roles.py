"""What a heading or a key means. A nested key has dots, as in `pose.position.x`."""

import math
import re
from functools import lru_cache
from typing import NamedTuple

from ...mission import DETAILS


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


LENGTHS = dict.fromkeys(_words("m meter meters metre metres"), 1.0) | {"cm": 0.01, "mm": 0.001}
ANGLES = dict.fromkeys(_words("rad rads radian radians"), 1.0)
ANGLES |= dict.fromkeys(_words("deg degs degree degrees °"), math.pi / 180)
TIMES = dict.fromkeys(_words("s sec secs second seconds"), 1.0) | {"ms": 0.001, "h": 3600.0}
TIMES |= dict.fromkeys(_words("min mins minute minutes"), 60.0)
UNITS = {
    "x": LENGTHS,
    "y": LENGTHS,
    "z": LENGTHS,
    "yaw": ANGLES,
    "wait": TIMES,
    "load": {"kg": 1.0},
}

POSITIONS = _words("position pos point pt p translation trans t xy xyz location loc")
POSITIONS |= _words("coord coords coordinate coordinates")
PLACES = POSITIONS | _words("pose goal target waypoint wp transform stamped geometry nav")
LISTS = _words("waypoints wps points poses positions goals targets stops locations route path")
ROTATIONS = _words("orientation orient ori o rotation rot r quaternion quaternions quat qua q")
ROTATIONS |= _words("euler rpy angle angles ang")
# Words for things that have an x and a y, or are lists of numbers, and are no place to go.
NO_PLACES = _words(
    "velocity vel speed twist linear angular acceleration accel acc size scale dimensions extent "
    "color colour rgb rgba footprint polygon covariance cov tolerance tolerances offset origin "
    "limit limits bounds range gains pid edges lanes connections neighbors neighbours obstacles "
    "walls zones ids indices pixel pixels"
)
_FILLERS = (
    PLACES
    | LISTS
    | _words("header meta metadata field map world global properties data value list in")
)
_YAWS = _words("yaw yaws theta thetas heading headings th psi hdg direction dir θ ψ")
_WAITS = _words("wait waits waiting dwell pause duration delay stay sleep hold")
_JOINED = re.compile(r"(pos|pose|position|ori|orientation|rot|quat|[ptoqr])([xyzw])")
_JOINED_AFTER = re.compile(r"([xyz])(pos|position|coord)")
_FRAME_KINDS = ("reference", "ref", "fixed", "parent", "default", "tf")
_PLAIN: dict[str, tuple[str, ...]] = {
    **{each.name: (each.name.replace("_", " "),) for each in DETAILS},
    "name": ("name", "label", "names", "title", "station", "place", "room"),
    "id": ("id", "index", "idx", "no", "num", "number", "node", "node id"),
    "frame": (
        *("frame id", "frame", "frameid", "frame name"),
        *(f"{kind} frame{end}" for kind in _FRAME_KINDS for end in ("", " id")),
    ),
    "yaw": ("phi", "a", "h"),
    "wait": ("stop time", "stop duration", "service time"),
    "load": ("load", "demand", "loads", "demands", "payload"),
    "group": ("group", "group id", "group name"),
    "task": ("task", "task name", "tasks"),
    "after": ("after",),
    "charger": ("charger",),
    "latitude": ("latitude", "lat"),
    "objective": ("tour objective",),
    "capacity": ("tour capacity",),
    "charge": ("tour charge",),
    "max_trip_cost": ("max trip cost",),
}
_BY_PHRASE = {each: (role, at) for role in _PLAIN for at, each in enumerate(_PLAIN[role])}
_NOT_NEEDED = _words("stamp seq covariance roll pitch")
_LONGEST_KEY = 100
_KEYS_KEPT = 2**15
SKIPPED = "_"


class Role(NamedTuple):
    """Of two keys for one role, the lower `rank` wins."""

    name: str
    factor: float | None = None  # of the unit, if the key states one
    rank: int = 0
    prefix: str = ""  # words in front that mean nothing to us


@lru_cache(maxsize=_KEYS_KEPT)
def words_of(key: str) -> tuple[str, ...]:
    """In lower case. `posX`, `pos_x` and `posx` all give pos and x."""
    words: list[str] = []
    parted = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", key[:_LONGEST_KEY])
    for word in re.findall(r"[^\W\d_]+|\d+|°", parted.lower()):
        joined = _JOINED.fullmatch(word) or _JOINED_AFTER.fullmatch(word)
        words += joined.groups() if joined and word != "rpy" else [word]
    return tuple(words)


@lru_cache(maxsize=_KEYS_KEPT)
def role_of(key: str) -> Role | None:
    if key == SKIPPED:
        return Role(SKIPPED)
    role = _with_unit(words_of(key))
    return role if role or key.islower() else _with_unit(words_of(key.lower()))


def _with_unit(words: tuple[str, ...]) -> Role | None:
    if not words:
        return None
    if words[-1] in ANGLES and set(words[:-1]) <= _FILLERS:
        return Role("yaw", ANGLES[words[-1]], 3)
    role = _role(words[:-1]) if len(words) > 1 else None
    if role and words[-1] in UNITS.get(role.name, ()):
        return role._replace(factor=UNITS[role.name][words[-1]])
    return _role(words)


def _role(words: tuple[str, ...]) -> Role | None:
    if _NOT_NEEDED.intersection(words):
        return Role(SKIPPED)
    core = [word for word in words if word not in _FILLERS]
    rank = 0 if len(core) == len(words) else 1
    if not core:
        return Role("id", rank=9) if words[-1] in PLACES else None
    if found := _BY_PHRASE.get(" ".join(core)):
        if found[0] in ("name", "id") and {"map", "world"}.intersection(words):
            return None
        return Role(found[0], rank=rank + 4 * found[1] + (4 if found[0] == "yaw" else 0))
    if _WAITS.intersection(core) and set(core) <= _WAITS | {"time", "times"}:
        return Role("wait", rank=0 if core[0] == "wait" else 1)
    if NO_PLACES.intersection(core):
        return None
    for start in range(len(core)):
        if role := _part_of_pose(core[start:]):
            return role._replace(rank=role.rank + rank, prefix=" ".join(core[:start]))
    return (
        Role("name", rank=40) if core[-1] == "name" and core[0] not in ("file", "frame") else None
    )


def _part_of_pose(core: list[str]) -> Role | None:
    rest = [word for word in core if word not in ROTATIONS]
    turns = len(rest) < len(core)
    if not rest:
        return Role("yaw", rank=2) if len(core[-1]) > 1 and core[-1][0] != "q" else None
    if _YAWS.issuperset(rest):
        return Role("yaw", rank=0 if rest[0] in ("yaw", "theta", "heading") and not turns else 1)
    if len(rest) > 1:
        return None
    if not turns:
        return Role(rest[0][0]) if rest[0] in ("x", "y", "z", "w", "xs", "ys") else None
    return Role(f"q{rest[0]}") if rest[0] in tuple("xyzw01234") else None
