"""Users' text, made safe to show, and the library's log."""

import logging
from collections.abc import Iterable

LOGGER = logging.getLogger("achci_planner")


def plain(text: str) -> str:
    """With control characters spelled out, so it cannot steer a terminal or forge a log line."""
    return "".join(each if each.isprintable() else ascii(each)[1:-1] for each in text)


def waypoint_label(index: int, name: str = "") -> str:
    """How messages speak of a waypoint."""
    return f"waypoint {index} ({plain(name)})" if name else f"waypoint {index}"


def charger_label(index: int, name: str = "") -> str:
    return f"charger {index} ({plain(name)})" if name else f"charger {index}"


def clock_time(seconds: float) -> str:
    """As minutes:seconds, or hours:minutes:seconds."""
    minutes, rest = divmod(round(seconds), 60)
    hours, minutes = divmod(minutes, 60)
    return f"{hours}:{minutes:02}:{rest:02}" if hours else f"{minutes}:{rest:02}"


def log_warnings(warnings: Iterable[str]) -> None:
    for warning in warnings:
        LOGGER.warning("%s", warning)
