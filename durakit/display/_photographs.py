"""Site photographs, as numbered figures."""

import io
from collections.abc import Mapping
from pathlib import Path

from PIL import Image, ImageOps

from durakit.data._pictures import read_photograph
from durakit.display.figures import show_picture

_FRAME = (1600, 900)  # a figure fills the page's width, and two of these fit on a page


def photographs(photos: Mapping[str, str]) -> None:
    """Show photographs with their captions. With none, nothing is shown.

    What the camera recorded beside the picture, such as its position, is left out.

    Parameters
    ----------
    photos : mapping
        The caption of each JPEG or PNG file. An empty caption is replaced by the file's name.
    """
    for file, caption in photos.items():
        picture = ImageOps.contain(read_photograph(file), _FRAME)
        page = Image.new("RGB", (_FRAME[0], picture.height), "white")
        page.paste(picture, ((page.width - picture.width) // 2, 0), picture)
        stream = io.BytesIO()
        page.save(stream, "jpeg", quality=85)
        show_picture(stream.getvalue(), " ".join(caption.split()) or Path(file).name)
