"""An input file: its text in whatever encoding it was saved, and refusals that name it."""

import codecs
import io
import os
import re
import reprlib
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import chain, islice
from pathlib import Path

from ..errors import ErrorCode, PlanningError
from ..support.text import LOGGER, plain

PathLike = str | os.PathLike[str]

_LONGEST_LINE = 2**24
_MOST_LINES = 2**19
_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
_NOT_UTF8 = re.compile("[\udc80-\udcff]")


class Source:
    def __init__(self, path: PathLike) -> None:
        if not isinstance(path, str | os.PathLike) or "\0" in os.fspath(path):
            raise PlanningError(ErrorCode.INVALID_FILE, f"{reprlib.repr(path)} is no file name")
        self.path = Path(os.path.expanduser(path))
        self.suffix = self.path.suffix.lower()
        self._begun: Iterator[tuple[int, str]] | None = None

    def where(self, line: int | None = None) -> str:
        return plain(str(self.path)) + (f", line {line}" if line else "")

    def refuse(
        self, cause: str, line: int | None = None, code: ErrorCode = ErrorCode.INVALID_FILE
    ) -> PlanningError:
        return PlanningError(code, f"{self.where(line)}: {plain(cause)}")

    def warn(self, warning: str, line: int | None = None) -> None:
        LOGGER.warning("%s: %s", self.where(line), plain(warning))

    @contextmanager
    def blamed(self, line: int | None = None) -> Iterator[None]:
        """Put the file's name in front of a refusal by code that knows nothing of files."""
        try:
            yield
        except PlanningError as error:
            raise self.refuse(error.message, line, error.code) from None

    @contextmanager
    def opened(self) -> Iterator[io.BufferedReader]:
        try:
            with open(self.path, "rb") as file:
                yield file
        except OSError as error:
            raise self.refuse(f"cannot be read ({error.strerror or error})") from None

    def head(self, count: int) -> list[str]:
        """The first lines. `lines` then gives them again, though a pipe can be read only once."""
        rest = self.lines()
        head = list(islice(rest, count))
        self._begun = chain(head, rest)
        return [line for _, line in head]

    def lines(self, most: int = _MOST_LINES) -> Iterator[tuple[int, str]]:
        """Each line with its number and ending, one at a time, so a huge file costs nothing."""
        begun, self._begun = self._begun, None
        return begun or self._read_lines(most)

    def _read_lines(self, most: int) -> Iterator[tuple[int, str]]:
        with self.opened() as file:
            encoding = _encoding(file.peek(4)[:4])
            errors = "surrogateescape" if encoding == "utf-8-sig" else "strict"
            text, number, warned = io.TextIOWrapper(file, encoding, errors), 0, False
            try:
                while line := text.readline(_LONGEST_LINE):
                    number += 1
                    if "\0" in line:
                        raise self.refuse("holds binary data, not text", number)
                    if len(line) == _LONGEST_LINE or number > most:
                        cause = "is far larger than the limits allow"
                        raise self.refuse(cause, number, ErrorCode.LIMIT_EXCEEDED)
                    if not line.isascii() and _NOT_UTF8.search(line):
                        line = line.encode(errors="surrogateescape").decode("cp1252", "replace")
                        if not warned:
                            warning = "is not UTF-8, and was read as Windows-1252; check the names"
                            self.warn(warning, number)
                        warned = True
                    yield number, line.lstrip("\ufeff").rstrip("\x1a")
            except UnicodeError:
                raise self.refuse(f"is not valid {encoding}; save it as UTF-8") from None

    def text(self, most: int) -> str:
        """The whole file, which may hold `most` characters."""
        parts = []
        for _, line in self.lines():
            parts.append(line)
            if (most := most - len(line)) < 0:
                cause = "is far larger than the limits allow"
                raise self.refuse(cause, code=ErrorCode.LIMIT_EXCEEDED)
        return "".join(parts)


def _encoding(head: bytes) -> str:
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    zeros = [byte == 0 for byte in head]
    if zeros == [False, True] * 2:
        return "utf-16-le"
    return "utf-16-be" if zeros == [True, False] * 2 else "utf-8-sig"
