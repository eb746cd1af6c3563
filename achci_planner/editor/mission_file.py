"""The one file that the page opens and saves."""

import hashlib
import os
import tempfile
import threading
from collections.abc import Iterator
from pathlib import Path

from ..errors import ErrorCode, PlanningError
from ..formats.missions import load_mission, save_mission
from ..formats.source import PathLike, Source
from ..limits import Limits
from ..mission import Mission
from .hearing import warnings_heard
from .losses import losses
from .wire import Json, to_page

_MOST_BYTES = 2**26
_WRITABLE = (".yaml", ".yml", ".json")


class MissionFile:
    """A version names the file's content. While it has none, `template` stands in for it.

    Raises PlanningError if the file is there and cannot be read as a mission.
    """

    def __init__(
        self, path: PathLike, limits: Limits, columns: str = "", template: Mission | None = None
    ) -> None:
        self._source, self.limits = Source(path), limits
        self._columns, self._template = columns, template or Mission()
        self._lock = threading.Lock()
        self._seen, self._shown = self._stat(), self._read()

    def for_page(self) -> Json:
        """The same object for as long as the file stays as it is."""
        with self._lock:
            if (stat := self._stat()) != self._seen:
                self._seen = stat
                try:
                    self._shown = self._read()
                except PlanningError as error:
                    self._shown = self._shown | {"version": "unreadable", "error": error.message}
            return self._shown

    def save(self, mission: Mission, based_on: object, agreed: object = None) -> Json:
        """Gives the new `version`. Or it writes nothing and gives a `question`, which a second
        call has as `agreed` to write all the same. That holds only while the file stays the same.
        """
        with self._lock:
            target = self._source
            if target.suffix not in _WRITABLE:
                target = Source(target.path.with_suffix(".mission.yaml"))
            content = _content(target)
            concerns = list(self._concerns(target, content, based_on))
            if concerns and agreed != _version(content):
                asked = {"verb": "Overwrite" if content else "Create", "name": target.path.name}
                return asked | {"question": _version(content), "concerns": concerns}
            save_mission(mission, target.path)
            self._source, self._columns = target, ""  # which were for the old layout
            return {"version": _version(_content(target))}

    def _concerns(self, target: Source, content: bytes, based_on: object) -> Iterator[str]:
        if target is not self._source:
            yield f"{self._source.path.name} has no room for a whole mission, and stays as it is."
            if content:
                yield f"{target.path.name} exists already, and all of it would be lost."
        elif content:
            try:
                with warnings_heard():
                    self._load()
            except PlanningError:
                yield "It cannot be read as a mission, and all of it would be lost."
                return
            if _version(content) != based_on:
                yield "It has changed on disk since it was opened."
            yield from (f"It would lose {each}." for each in losses(content))

    def _read(self) -> Json:
        content, path = _content(self._source), self._source.path
        with warnings_heard() as heard:
            mission = self._load() if content else self._template
        return {
            "name": path.name,
            "path": os.path.abspath(path),
            "version": _version(content),
            "mission": to_page(mission),
            "warnings": heard,
        }

    def _load(self) -> Mission:
        return load_mission(self._source.path, self._columns or None, limits=self.limits)

    def _stat(self) -> tuple[int, ...]:
        try:
            stat = os.stat(self._source.path)
        except OSError:
            return ()
        return stat.st_ino, stat.st_size, stat.st_mtime_ns, stat.st_ctime_ns


def as_yaml(mission: Mission) -> str:
    """What `save_mission` writes."""
    with tempfile.TemporaryDirectory() as folder:
        save_mission(mission, path := Path(folder, "mission.yaml"))
        return path.read_text("utf-8")


def _content(source: Source) -> bytes:
    if not os.path.exists(source.path):
        return b""
    if not os.path.isfile(source.path):
        raise source.refuse("is not a regular file")
    with source.opened() as file:
        if os.fstat(file.fileno()).st_size > _MOST_BYTES:
            cause = "is far larger than the limits allow"
            raise source.refuse(cause, code=ErrorCode.LIMIT_EXCEEDED)
        return file.read()


def _version(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest() if content else ""
