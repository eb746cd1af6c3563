"""A file that the page opens and saves, and that others may change meanwhile."""

import hashlib
import os
import tempfile
import threading
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Generic, TypeVar

from ..errors import ErrorCode, PlanningError
from ..formats.source import PathLike, Source
from ..limits import Limits
from .hearing import warnings_heard
from .wire import Json

Held = TypeVar("Held")


class EditedFile(ABC, Generic[Held]):
    """A version names the file's content. While it has none, `template` stands in for it.

    Raises PlanningError if the file is there and cannot be read.

    Attributes:
        held: What the file held when it was last read.
    """

    noun: str
    most_bytes: int

    def __init__(self, path: PathLike, limits: Limits, template: Held) -> None:
        self._source, self.limits, self._template = Source(path), limits, template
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

    def save(self, value: Held, based_on: object, agreed: object = None, concern: str = "") -> Json:
        """Gives the new `version`. Or it writes nothing and gives a `question`, which a second
        call has as `agreed` to write all the same. That holds only while the file stays the same.

        A `concern` is one more reason to ask.
        """
        with self._lock:
            target, why = self._target()
            content = self._content(target)
            if not why:
                concerns = list(self._concerns(content, based_on))
            elif content:
                concerns = [why, f"{target.path.name} exists already, and all of it would be lost."]
            else:
                concerns = [why]
            concerns += [concern] if concern else []
            if concerns and agreed != _version(content):
                asked = {"verb": "Overwrite" if content else "Create", "name": target.path.name}
                return asked | {"question": _version(content), "concerns": concerns}
            self._write(value, target)
            self._source = target
            return {"version": _version(self._content(target))}

    @abstractmethod
    def _load(self) -> Held: ...

    @abstractmethod
    def _write(self, value: Held, target: Source) -> None: ...

    @abstractmethod
    def _to_page(self, value: Held) -> Json: ...

    @abstractmethod
    def _target(self) -> tuple[Source, str]:
        """Where to save, and the reason if that is not the file that was opened."""

    @abstractmethod
    def _losses(self, content: bytes) -> list[str]:
        """In words, what saving over it would lose."""

    def _opened(self) -> bytes:
        return self._content(self._source)

    def _concerns(self, content: bytes, based_on: object) -> Iterator[str]:
        if not content:
            return
        try:
            with warnings_heard():
                self._load()
        except PlanningError:
            yield f"It cannot be read as a {self.noun}, and all of it would be lost."
            return
        if _version(content) != based_on:
            yield "It has changed on disk since it was opened."
        yield from (f"It would lose {each}." for each in self._losses(content))

    def _read(self) -> Json:
        content, path = self._opened(), self._source.path
        with warnings_heard() as heard:
            self.held = self._load() if content else self._template
        return {
            "name": path.name,
            "path": os.path.abspath(path),
            "version": _version(content),
            "held": self._to_page(self.held),
            "warnings": heard,
        }

    def _stat(self) -> tuple[int, ...]:
        try:
            stat = os.stat(self._source.path)
        except OSError:
            return ()
        return stat.st_ino, stat.st_size, stat.st_mtime_ns, stat.st_ctime_ns

    def _content(self, source: Source) -> bytes:
        if not os.path.exists(source.path):
            return b""
        if not os.path.isfile(source.path):
            raise source.refuse("is not a regular file")
        with source.opened() as file:
            if os.fstat(file.fileno()).st_size > self.most_bytes:
                cause = "is far larger than the page can take"
                raise source.refuse(cause, code=ErrorCode.LIMIT_EXCEEDED)
            return file.read()


def as_text(save: Callable[[Held, PathLike], None], value: Held, name: str) -> str:
    """What `save` writes into a file of this name."""
    with tempfile.TemporaryDirectory() as folder:
        save(value, path := Path(folder, name))
        return path.read_text("utf-8")


def _version(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest() if content else ""
