"""Users' pictures, judged by their content. A `ValueError` says why one cannot be used."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from PIL import Image, ImageOps

from durakit._translation import tr
from durakit.units import InputError

_LARGEST_BYTES = 50_000_000
LONGEST_SIDE = 1600


def picture_bytes(file: str) -> bytes:
    """The content of a picture's file."""
    path = Path(file).expanduser()
    try:
        if not path.is_file():
            raise ValueError(tr("It is a folder.") if path.is_dir() else tr("It does not exist."))
        if path.stat().st_size > _LARGEST_BYTES:
            raise ValueError(tr("It is over 50 MB."))
        return path.read_bytes()
    except OSError as error:
        raise ValueError(tr("It cannot be read ({strerror}).", strerror=error.strerror)) from None


def is_raster(data: bytes) -> bool:
    """Whether this is a PNG or a JPEG."""
    return data.startswith((b"\x89PNG", b"\xff\xd8\xff"))


@contextmanager
def opened(data: bytes) -> Iterator[Image.Image]:
    """A PNG or JPEG, decoded."""
    try:
        with Image.open(io.BytesIO(data)) as image:
            image.load()
            yield image
    except Image.DecompressionBombError:
        raise ValueError(tr("It has too many pixels.")) from None
    except (OSError, SyntaxError, ValueError):
        raise ValueError(tr("It is a damaged picture.")) from None


def upright(image: Image.Image) -> Image.Image:
    """The picture as its camera was held, in screen colours, and no larger than a page needs."""
    picture = ImageOps.exif_transpose(image)
    if picture.mode.startswith("I"):
        picture = picture.point(lambda grey: grey / 256)
    picture = picture.convert("RGBA")
    picture.thumbnail((LONGEST_SIDE, LONGEST_SIDE))
    return picture


def read_photograph(file: str) -> Image.Image:
    """The photograph in `file`, or an error that says why a report cannot hold it."""
    try:
        if not is_raster(data := picture_bytes(file)):
            raise ValueError(tr("It is not a picture that a report can hold."))
        with opened(data) as image:
            return upright(image)
    except ValueError as reason:
        message = tr(
            "photos: {file} cannot be shown. {reason} Give a JPEG or PNG file.",
            file=file,
            reason=reason,
        )
        raise InputError(message, code="unreadable", parameter="photos") from None
