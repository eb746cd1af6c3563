"""The progress file: an itinerary as JSON, with a version and a checksum."""

import hashlib
import json
import os
import secrets
import uuid
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import fields
from pathlib import Path
from typing import Any

from ..cover.area import Area
from ..errors import PlanningError
from ..formats.output import replacing
from ..grid.zones import Zone
from ..mission import ROBOT, Mission, Shipment, Waypoint
from ..support.text import plain
from .endings import Outcome, TourCode, TourError
from .itinerary import Itinerary, StopRecord
from .swaths import Swath, Sweep
from .world import Server

VERSION = 2
ToMap = Callable[[Sequence[float], str], Sequence[float]]  # from a pose and its frame
_LARGEST = 2**26  # bytes


class ProgressFile:
    """Each method raises TourError, with the file's name and the cause."""

    def __init__(self, path: str | Path) -> None:
        self.path = Path(path).expanduser()
        self._earlier, self._goals = (Path(f"{self.path}.{end}") for end in ("earlier", "goals"))

    def save(self, tour: Itinerary) -> None:
        """Whole or not at all, and on the disk when it returns."""
        content = json.loads(json.dumps(tour, default=vars))
        text = json.dumps({"version": VERSION, "sha256": _checksum(content), "tour": content})
        if len(text) > _LARGEST:
            raise self._refuse(f"would be over {_LARGEST:,} bytes; shorten the tour's texts")
        with suppress(OSError):  # writing the file then says what is wrong
            self.path.parent.mkdir(parents=True, exist_ok=True)
        try:
            with replacing(self.path) as file:
                file.write(text.encode())
        except PlanningError as error:
            raise TourError(TourCode.BAD_PROGRESS_FILE, error.message) from None
        with suppress(OSError):  # not every file system can
            _sync(self.path.resolve().parent)

    def load(self, to_map: ToMap = lambda pose, _: pose) -> Itinerary | None:
        """None if there is no file. `to_map` is for one of version 1."""
        try:
            if not self.path.exists():
                return None
            if not self.path.is_file() or self.path.stat().st_size > _LARGEST:
                raise self._refuse("is no progress file")
            document = json.loads(self.path.read_bytes())
            if document["version"] not in (1, VERSION):
                raise self._refuse(
                    f"is not of version 1 or {VERSION}; use the release that wrote it"
                )
            if document["sha256"] != _checksum(document["tour"]):
                raise ValueError
            tour = document["tour"]
            return _itinerary(_from_version_1(tour, to_map) if document["version"] == 1 else tour)
        except OSError as error:
            raise self._refuse(f"cannot be read ({error.strerror or error})") from None
        except (ValueError, LookupError, TypeError, RecursionError, PlanningError):
            raise self._refuse("is damaged, and is kept as it is; start a new tour") from None

    def keep_if_damaged(self) -> Path | None:
        """Moves a file that cannot be read out of a new tour's way, and returns where to."""
        try:
            self.load()
        except TourError:
            if not self.path.is_file():
                raise
            kept = self.path.with_name(f"{self.path.name}.{secrets.token_hex(4)}.damaged")
            try:
                return self.path.rename(kept)
            except OSError as error:
                raise self._refuse(f"cannot be moved aside ({error.strerror or error})") from None
        return None

    def set_aside(self) -> None:
        """A new tour has been asked for, so the saved one is no longer the one to resume."""
        self._move(self.path, self._earlier)

    def put_back(self) -> None:
        """The new tour was refused after all."""
        with suppress(TourError):  # the refusal has the greater news
            self._move(self._earlier, self.path)

    def save_goals(self, goals: list[tuple[Server, str]]) -> None:
        """They need not outlast the power, as Nav2 does not."""
        draft = self._goals.with_suffix(".draft")
        try:
            draft.write_text(json.dumps([(server.value, id) for server, id in goals]))
            draft.replace(self._goals)
        except OSError as error:
            if goals:
                raise self._refuse(
                    f"cannot have goals saved beside it ({error.strerror})"
                ) from None

    def load_goals(self) -> list[tuple[Server, str]]:
        """Those that an earlier process left running."""
        try:
            stored = json.loads(self._goals.read_bytes())
            return [(Server(server), uuid.UUID(id).hex) for server, id in stored]
        except (OSError, ValueError, TypeError, AttributeError, RecursionError):
            return []  # as after a loss of power

    def _move(self, source: Path, target: Path) -> None:
        try:
            source.replace(target) if source.exists() else target.unlink(missing_ok=True)
        except OSError as error:
            raise self._refuse(f"cannot be moved aside ({error.strerror or error})") from None

    def _refuse(self, cause: str) -> TourError:
        return TourError(TourCode.BAD_PROGRESS_FILE, f"{plain(str(self.path))} {cause}")


def _checksum(content: Any) -> str:
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()


def _sync(folder: Path) -> None:
    descriptor = os.open(folder, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)


def _made(kind: Any, stored: dict[str, Any], **converted: Any) -> Any:
    """Keys that a later release has added are passed over."""
    known = {each.name: stored[each.name] for each in fields(kind) if each.name in stored}
    return kind(**known | converted)


def _itinerary(stored: dict[str, Any]) -> Itinerary:
    asked = stored["mission"]
    mission = _made(
        Mission,
        asked,
        waypoints=[_made(Waypoint, each) for each in asked["waypoints"]],
        chargers=[_made(Waypoint, each) for each in asked["chargers"]],
        zones=[_made(Zone, each) for each in asked["zones"]],
        shipments=[_made(Shipment, each) for each in asked.get("shipments", ())],
        areas=[_made(Area, each) for each in asked.get("areas", ())],
    )
    records = [
        _made(StopRecord, record, outcome=Outcome(record["outcome"]))
        for record, _ in zip(stored["records"], mission.waypoints, strict=True)
    ]
    homes = {key: _made(Waypoint, stored[key]) for key in ("home", "home_dock") if stored.get(key)}
    sweep = _sweep(stored.get("sweep", {}))
    return _made(Itinerary, stored, mission=mission, records=records, sweep=sweep, **homes)


def _sweep(stored: dict[str, Any]) -> Sweep:
    swaths = {
        key: [_made(Swath, s, points=tuple(map(tuple, s["points"]))) for s in stored.get(key, ())]
        for key in ("left", "put_off", "missed")
    }
    return _made(Sweep, stored, **swaths)


def _from_version_1(stored: dict[str, Any], to_map: ToMap) -> dict[str, Any]:
    """There, each place had a frame of its own, and groups were numbers."""

    def waypoint(place: dict[str, Any]) -> dict[str, Any]:
        pose = zip(("x", "y", "yaw"), to_map(place["pose"], place["frame_id"]), strict=False)
        return place | dict(pose) | {"group": str(place["group"] or "")}

    asked = stored["job"]
    mission = asked | {
        "waypoints": list(map(waypoint, asked["places"])),
        "chargers": list(map(waypoint, asked["chargers"])),
        "start": ROBOT if asked["start"] == ROBOT else None,
    }
    often = {"laps": asked["laps"], "time_limit": asked["time_limit"]}
    return stored | often | {"mission": mission, "home": waypoint(stored["home"])}
