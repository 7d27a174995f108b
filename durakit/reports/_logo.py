"""A user's logo, judged by its content and made fit for every format of a report."""

import io
import re
from dataclasses import dataclass
from pathlib import Path
from xml.dom import minidom
from xml.parsers.expat import ExpatError

from PIL import Image, ImageOps

from durakit._translation import tr
from durakit.reports import _pandoc
from durakit.units import InputError

_LARGEST_BYTES = 50_000_000
_LONGEST_SIDE = 1600
_ORIENTATION = 0x0112
_SVG = "http://www.w3.org/2000/svg"
_ACTIVE = ("script", "foreignobject", "iframe", "handler", "set", "animate")


@dataclass(frozen=True)
class Logo:
    """A picture and its media type."""

    type: str
    data: bytes


def read_logo(file: str) -> Logo:
    """The PNG, JPEG or SVG in `file`, or an error that says why it cannot be a logo."""
    path = Path(file).expanduser()
    try:
        if not path.is_file():
            raise ValueError(tr("It is a folder.") if path.is_dir() else tr("It does not exist."))
        if path.stat().st_size > _LARGEST_BYTES:
            raise ValueError(tr("It is over 50 MB."))
        data = path.read_bytes()
        raster = data.startswith((b"\x89PNG", b"\xff\xd8\xff"))
        return _picture(data) if raster else _drawing(data)
    except (ValueError, OSError) as error:
        reason = (
            tr("It cannot be read ({strerror}).", strerror=error.strerror)
            if isinstance(error, OSError)
            else error
        )
        raise InputError(
            tr(
                "logo_file: {file} cannot be a logo. {reason} Give a PNG, JPEG or SVG file.",
                file=file,
                reason=reason,
            ),
            code="unreadable",
            parameter="logo_file",
        ) from None


def _picture(data: bytes) -> Logo:
    try:
        with Image.open(io.BytesIO(data)) as image:
            image.load()
            # Browsers, typst and Word each differ on turned photographs and on print colours.
            plain = image.mode in ("RGB", "RGBA", "L", "LA", "P", "1")
            upright = image.getexif().get(_ORIENTATION, 1) == 1
            small = max(image.size) <= _LONGEST_SIDE
            if plain and upright and small and image.format in ("PNG", "JPEG"):
                return Logo(f"image/{image.format.lower()}", data)
            picture = ImageOps.exif_transpose(image)
            if picture.mode.startswith("I"):
                picture = picture.point(lambda grey: grey / 256)
            picture = picture.convert("RGBA")
    except Image.DecompressionBombError:
        raise ValueError(tr("It has too many pixels.")) from None
    except (OSError, SyntaxError, ValueError):
        raise ValueError(tr("It is a damaged picture.")) from None
    picture.thumbnail((_LONGEST_SIDE, _LONGEST_SIDE))
    stream = io.BytesIO()
    picture.save(stream, "png", icc_profile=None)
    return Logo("image/png", stream.getvalue())


def _drawing(data: bytes) -> Logo:
    try:
        root = minidom.parseString(data.lstrip()).documentElement
    except (ExpatError, LookupError, ValueError):
        root = None
    if root is None or root.localName != "svg":
        raise ValueError(tr("It is not a picture that a report can hold."))
    if not root.namespaceURI:
        root.setAttribute("xmlns", _SVG)  # a browser shows nothing without it
    try:
        _disarm(root)
        svg = root.toxml().encode()
        if _pandoc.installed():
            _pandoc.svg_to_png(svg)
    except (_pandoc.ToolError, RecursionError) as error:
        raise ValueError(tr("It cannot be drawn ({error}).", error=error)) from None
    return Logo("image/svg+xml", svg)


def _disarm(element: minidom.Element) -> None:
    """Take out scripts and links. A part kept in another file would be missing, so is refused."""
    for name, value in list(element.attributes.items()):
        local = name.rpartition(":")[2].lower()
        if local.startswith("on") or (local == "href" and element.localName == "a"):
            element.removeAttribute(name)
        elif local == "href" and not re.match(r"\s*(#|data:im|$)", value):
            raise ValueError(
                tr(
                    "It needs another file, {value}, which must be embedded in it.",
                    value=value[:80],
                )
            )
    for child in list(element.childNodes):
        if not isinstance(child, minidom.Element):
            continue
        if (child.localName or "").lower() in _ACTIVE:
            element.removeChild(child)
        else:
            _disarm(child)
