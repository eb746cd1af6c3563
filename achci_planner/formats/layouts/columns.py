"""The `columns` option, and which key gives which part of a waypoint."""

import re
import reprlib
from collections.abc import Sequence
from dataclasses import dataclass, field

from ...errors import ErrorCode, PlanningError
from ...support import checks
from .roles import SKIPPED, Role, role_of

_LONGEST = 2000
_OF_POSE = ("x", "y", "yaw", "qx", "qy", "qz", "qw")


@dataclass(frozen=True)
class Columns:
    """What the user has said about a file."""

    names: list[str] = field(default_factory=list)  # of the values, in their order
    renamed: dict[str, Role] = field(default_factory=dict)  # by the file's key, in lower case
    chosen: str = ""  # the key of the list, where a document has several
    hints: dict[int, list[str]] = field(default_factory=dict)  # from comments, by their number
    degrees: bool = False  # a comment speaks of them

    def role_of(self, key: str) -> Role | None:
        return self.renamed.get(key.lower()) or role_of(key)

    def has_place(self, keys: Sequence[str]) -> bool:
        """Whether x and y are among the keys, behind the same prefix."""
        roles = [role for role in map(self.role_of, keys) if role]
        xs, ys = ({role.prefix for role in roles if role.name == axis} for axis in "xy")
        return bool(xs & ys)

    def assign(self, keys: Sequence[str]) -> tuple[dict[str, tuple[int, Role]], list[str]]:
        """For each role, the index of the key that gives it; and the keys that give none."""
        roles = [(at, role) for at, role in enumerate(map(self.role_of, keys)) if role]
        if has_capital_yaw(keys):
            roles = [(at, Role("yaw", rank=50) if keys[at] == "Y" else role) for at, role in roles]
        prefixes = [role.prefix for _, role in roles if role.name == "x"]
        prefix = "" if "" in prefixes or not prefixes else prefixes[0]
        if prefix and len(set(prefixes)) > 1:
            raise _both("x", [keys[at] for at, role in roles if role.name == "x"])
        best: dict[str, tuple[int, Role]] = {}
        for at, role in sorted(roles, key=lambda each: each[1].rank):
            if role.prefix not in ("", prefix):
                continue
            first, other = best.setdefault(role.name, (at, role))
            if first != at and role == other and role.name in _OF_POSE:
                raise _both(role.name, [keys[first], keys[at]])
        used = {at for at, _ in best.values()} | {at for at, role in roles if role.name == SKIPPED}
        best.pop(SKIPPED, None)
        return best, [key for at, key in enumerate(keys) if key and at not in used]


def has_capital_yaw(keys: Sequence[str]) -> bool:
    """Beside x and y, a capital Y is the last of roll, pitch and yaw, as in Gazebo's `-Y`."""
    return {"x", "y", "Y"} <= set(keys) and "X" not in keys


def parse_columns(text: str | None) -> Columns:
    """From `id,x,y,yaw_deg`, from `x=east,y=north`, from `list=patrol`, or from a mix."""
    text = "" if text is None else checks.text("columns", text).strip()

    def refuse(cause: str) -> PlanningError:
        return PlanningError(ErrorCode.INVALID_INPUT, f"columns is {reprlib.repr(text)}; {cause}")

    if len(text) > _LONGEST:
        raise refuse(f"it may have {_LONGEST} characters")
    names, renamed, chosen = [], {}, ""
    for item in re.split(r"[,;]" if re.search(r"[,;=]", text) else r"\s+", text) if text else []:
        name, equals, key = (each.strip() for each in item.partition("="))
        if not equals:
            names.append(SKIPPED if name in ("", "-") else name)
        elif key and name.lower() == "list":
            chosen = key
        elif key and (role := role_of(name)) and not role.prefix:
            renamed[key.lower()] = role._replace(rank=-1)
        else:
            raise refuse(f"write {reprlib.repr(item)} as in x=east, yaw_deg=turn or list=patrol")
    if names:
        try:
            roles, _ = Columns().assign(names)
        except PlanningError:
            raise refuse("it names a part of the pose twice") from None
        if not {"x", "y"} <= roles.keys():
            raise refuse("it must name x and y, as in id,x,y,yaw")
    return Columns(names, renamed, chosen)


def _both(role: str, keys: list[str]) -> PlanningError:
    cause = f"both {reprlib.repr(keys[0])} and {reprlib.repr(keys[1])} give {role}"
    return PlanningError(ErrorCode.INVALID_FILE, f"{cause}; rename one, or set columns {role}=KEY")
