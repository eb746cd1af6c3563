"""A map's image as 8-bit grey."""

import io
import re
import warnings

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from ..errors import ErrorCode, PlanningError
from ..limits import Limits
from ..support.arrays import Ints, Mask
from .source import Source

Grey = NDArray[np.uint8]

_FORMATS = ("PNG", "PPM", "BMP", "JPEG", "TIFF", "GIF")
_PGM_HEADER = re.compile(rb"P([25])" + rb"(?:\s|#[^\r\n]*[\r\n])+(\d{1,18})" * 3 + rb"\s")
_CHUNK = 2**20


def read_image(source: Source, limits: Limits) -> tuple[Grey, Mask | None]:
    """The grey values, top row first, and which pixels are opaque if not all need be."""
    with source.opened() as file:
        header = _PGM_HEADER.match(file.peek(4096))
        if header:
            file.read(header.end())
            return _read_pgm(source, file, *map(int, header.groups()), limits=limits), None
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")  # Pillow's own size warning; `limits` decides
                image = Image.open(file, formats=_FORMATS)
                with source.blamed():
                    limits.check_cells(image.width * image.height)
                return _grey(image)
        except (PlanningError, MemoryError):
            raise
        except Image.DecompressionBombError:
            cause = f"has over {2 * (Image.MAX_IMAGE_PIXELS or 0):,} pixels"
            remedy = "past what can be read; crop it, whatever max_cells allows"
            raise source.refuse(f"{cause}, {remedy}", code=ErrorCode.LIMIT_EXCEEDED) from None
        except Image.UnidentifiedImageError:
            raise source.refuse("is no PGM, PNG, BMP, JPEG, TIFF or GIF image") from None
        except Exception as error:  # Pillow's decoders raise many kinds
            raise source.refuse(f"is damaged ({error})") from None


def _grey(image: Image.Image) -> tuple[Grey, Mask | None]:
    key = image.info.get("transparency")
    if image.mode.startswith("I"):  # 16 bits, which Pillow would clip instead of scaling
        deep = np.asarray(image)
        return _scaled(deep.clip(0, 65535), 65535), None if key is None else deep != key
    if key is None and not {"A", "a"} & set(image.getbands()):
        return np.asarray(image.convert("L")), None
    image = image.convert("RGBA")
    return np.asarray(image.convert("L")), np.asarray(image.getchannel("A")) == 255


def _scaled(values: Ints, white: int) -> Grey:
    return np.rint(np.arange(white + 1) * (255 / white)).astype(np.uint8)[values]


def _read_pgm(
    source: Source,
    file: io.BufferedReader,
    kind: int,
    width: int,
    height: int,
    white: int,
    *,
    limits: Limits,
) -> Grey:
    """Pillow 9.0, as on Ubuntu 22.04, reads neither ASCII PGM nor a white other than 255."""
    count = width * height
    with source.blamed():
        limits.check_cells(count)
    if not count or not 0 < white < 65536:
        raise source.refuse(f"declares {width} x {height} pixels with white at {white}")
    if kind == 5:
        pixel = np.dtype(">u2" if white > 255 else "u1")
        data = file.read(count * pixel.itemsize)
        values = np.frombuffer(data, pixel, len(data) // pixel.itemsize)
    else:
        parts, found = [np.zeros(0, np.uint16)], 0
        while found <= count and (text := file.read(_CHUNK) + file.readline(_CHUNK)):
            try:
                part = np.array(re.sub(rb"#[^\r\n]*", b"", text).split(), dtype=np.int64)
            except (ValueError, OverflowError):
                raise source.refuse("is damaged: a pixel is not a whole number") from None
            if not 0 <= part.min(initial=0) <= part.max(initial=0) <= white:
                raise source.refuse(f"is damaged: a pixel is not from 0 to {white}")
            parts.append(part.astype(np.uint16))
            found += len(part)
        values = np.concatenate(parts)
    if len(values) != count:
        raise source.refuse(f"holds {len(values):,} pixels, but declares {width} x {height}")
    if values.max() > white:
        raise source.refuse(f"is damaged: a pixel is not from 0 to {white}")
    return _scaled(values, white).reshape(height, width)
