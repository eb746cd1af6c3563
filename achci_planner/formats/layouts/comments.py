"""What comments say of the numbers, as in `# Each row: [x, y, z, yaw]`."""

import re
from collections.abc import Iterable

from .roles import role_of

_NAME = r"[^\W\d]\w{0,30}(?: ?\(\w{1,8}\))?"
_PARTED = re.compile(rf"{_NAME}(?: ?[,;] ?{_NAME})+")
_SPACED = re.compile(rf"(?:^#+|:) *((?:{_NAME}\s+)+{_NAME})\s*$")
_LONGEST = 300


def names_in_comments(lines: Iterable[str]) -> dict[int, list[str]]:
    """By their number. They include x and y, and comments that disagree cancel out."""
    found: dict[int, list[list[str]]] = {}
    for line in lines:
        comment = line[line.index("#") :][:_LONGEST].strip() if "#" in line else ""
        for text in _PARTED.findall(comment) or _SPACED.findall(comment):
            names = re.findall(_NAME, text)
            roles = [role.name for role in map(role_of, names) if role and not role.prefix]
            if roles.count("x") == roles.count("y") == 1 and 2 * len(roles) > len(names):
                found.setdefault(len(names), []).append(names)
    return {count: each[0] for count, each in found.items() if each.count(each[0]) == len(each)}


def mentions_degrees(lines: Iterable[str]) -> bool:
    """As a unit. `# 90 degrees` explains a number in radians."""
    text = " ".join(f" {line}".partition(" #")[2][:_LONGEST] for line in lines).lower()
    return bool(re.search(r"(?<!\d )\bdeg(ree)?s?\b", text)) and not re.search(r"\brad", text)
