"""The library's messages, as the command says them."""

import os
import re
from argparse import Namespace
from pathlib import Path

from ..errors import ErrorCode, PlanningError
from ..support.text import plain, waypoint_label

_QUOTED_OR_PATH = re.compile(r"""(?<!\w)(['"])(\\.|[^\\])*?\1|(?<!\S)\S*[/.]\w\S*""")


def of(message: str, args: Namespace) -> str:
    """With flags for the names of arguments. Users' text stays: a path, what is said of that
    file's contents, the name of a place, and anything in quotes."""
    kept = [range(*each.span()) for each in _QUOTED_OR_PATH.finditer(message)]
    for path in (plain(str(Path(os.path.expanduser(word)))) for word in args.words):
        if message.startswith((f"{path}: ", f"{path}, line ")):
            kept.append(range(f"{message};".index(";", len(path))))
    for label in re.finditer(r"(waypoint|charger|area) (\d{1,9}) \(", message):
        for place in getattr(args.mission, f"{label[1]}s", ())[int(label[2]) :][:1]:
            for name in (plain(place.name), plain(place.name[:80])):
                if message.startswith(name, label.end()):
                    kept.append(range(label.end(), label.end() + len(name)))

    def flag(word: re.Match[str]) -> str:
        name, at = word[0], word.start()
        if name not in args.flags or any(at in each for each in kept):
            return name
        is_named = (
            message.endswith(("set ", "raise ", "one with "), 0, at) if at else name in args.given
        )
        return "--" + name.replace("_", "-") if is_named or "_" in name else name

    return re.sub(r"\w+", flag, message)


def refusal_lines(refusal: PlanningError, args: Namespace) -> list[str]:
    """A line for each refused waypoint, and then the way out."""
    message = plain(refusal.message)
    if refusal.code != ErrorCode.BAD_WAYPOINTS:
        return [of(message, args)]
    bad = {at: plain(each.reason) for at, each in enumerate(refusal.statuses) if each.refused}
    rest = min((message.rpartition(f"{each}; ")[2] for each in set(bad.values())), key=len)
    remedy = re.sub(r"^also refused: [^;]*; ", "", rest)
    names = args.mission.names
    lines = [f"{waypoint_label(at, names[at][:80])} {of(why, args)}" for at, why in bad.items()]
    count = f"{len(bad)} of {len(refusal.statuses)} waypoints cannot be visited"
    return [*lines, f"{count}; {of(remedy, args)}"]
