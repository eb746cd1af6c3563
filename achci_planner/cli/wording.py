"""The library's messages, as the command says them."""

import re
from argparse import Namespace

from ..errors import ErrorCode, PlanningError
from ..formats.source import Source
from ..support.text import plain, waypoint_label


def of(message: str, args: Namespace) -> str:
    """With flags for the names of arguments. Users' text stays: a path, what is said of that
    file's contents, a name in brackets, and anything in quotes."""
    paths = (Source(word).where() for word in args.words if "\0" not in word)
    kept = [rf"^{re.escape(each)}(, line \d+)?: [^;]*" for each in paths]
    names = (f"({plain(name[:most])})" for name in args.names for most in (80, None))
    kept += [re.escape(each) for each in names if each in message]
    kept += [r"""(?<!\w)(?P<quote>['"])(\\.|.)*?(?P=quote)""", r"[\w./-]*/[\w./-]*"]

    def flag(found: re.Match[str]) -> str:
        name, before = found["name"], message[: found.start()]
        is_subject = not before and name in args.given
        is_named = is_subject or before.endswith(("set ", "raise ", "one with "))
        if name in args.flags and ("_" in name or is_named):
            return "--" + name.replace("_", "-")
        return found[0]

    return re.sub("|".join([*kept, r"\b(?P<name>\w+)\b(?!\.\w)"]), flag, message)


def refusal_lines(refusal: PlanningError, args: Namespace) -> list[str]:
    """A line for each refused waypoint, and then the way out."""
    message = plain(refusal.message)
    if refusal.code != ErrorCode.BAD_WAYPOINTS:
        return [of(message, args)]
    bad = {at: plain(each.reason) for at, each in enumerate(refusal.statuses) if each.refused}
    rest = min((message.rpartition(f"{each}; ")[2] for each in set(bad.values())), key=len)
    remedy = re.sub(r"^also refused: [^;]*; ", "", rest)
    said = {reason: of(reason, args) for reason in set(bad.values())}
    lines = [f"{waypoint_label(at, args.names[at][:80])} {said[why]}" for at, why in bad.items()]
    count = f"{len(bad)} of {len(refusal.statuses)} waypoints cannot be visited"
    return [*lines, f"{count}; {of(remedy, args)}"]
