"""Output files, written whole or not at all."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import BinaryIO

from .source import PathLike, Source


@contextmanager
def replacing(path: PathLike) -> Iterator[BinaryIO]:
    """A file that takes the place of `path` when the block ends without an error."""
    target = Source(path)
    final = os.path.realpath(target.path)
    draft = os.path.join(os.path.dirname(final), f".achci-{os.urandom(8).hex()}")
    if os.path.exists(final) and not os.path.isfile(final):
        raise target.refuse("cannot be written, as it is not a regular file")
    try:
        with open(draft, "xb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        os.replace(draft, final)
    except OSError as error:
        raise target.refuse(f"cannot be written ({error.strerror or error})") from None
    finally:
        with suppress(OSError):
            os.remove(draft)
