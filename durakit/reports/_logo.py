"""A user's logo, judged by its content and made fit for every format of a report."""

import io
import re
from dataclasses import dataclass
from xml.dom import minidom
from xml.parsers.expat import ExpatError

from durakit._translation import tr
from durakit.data import _pictures
from durakit.reports import _pandoc
from durakit.units import InputError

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
    try:
        data = _pictures.picture_bytes(file)
        return _picture(data) if _pictures.is_raster(data) else _drawing(data)
    except (ValueError, OSError) as reason:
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
    with _pictures.opened(data) as image:
        # Browsers, typst and Word each differ on turned photographs and on print colours.
        plain = image.mode in ("RGB", "RGBA", "L", "LA", "P", "1")
        upright = image.getexif().get(_ORIENTATION, 1) == 1
        small = max(image.size) <= _pictures.LONGEST_SIDE
        if plain and upright and small and image.format in ("PNG", "JPEG"):
            return Logo(f"image/{image.format.lower()}", data)
        picture = _pictures.upright(image)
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
