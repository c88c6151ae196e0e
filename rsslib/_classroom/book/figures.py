"""A lesson's figures as HTML, with their pictures in files."""

import hashlib
from base64 import b64decode
from html import escape
from io import BytesIO
from pathlib import Path
from typing import Any

from PIL import Image

from ..._system.storage import write
from ...teaching._renderer import DENSITY

# The style sheet shows it only where a figure is shrunk to fit the screen.
_ZOOM = '<label class="rsslib-zoom"><input type="checkbox"> Enlarge, and scroll sideways</label>'


class Figures:
    """The figures of one page. `folder` gathers the static files, which it finds at `address`."""

    def __init__(self, folder: Path, address: str) -> None:
        self._folder, self._address, self._groups = folder, address, 0

    def _image(self, encoded: str, alt: str, density: int = DENSITY) -> str:
        png = b64decode(encoded)
        name = f"figures/{hashlib.sha256(png).hexdigest()[:16]}.png"
        write(self._folder / name, png)
        width, height = (side // density for side in Image.open(BytesIO(png)).size)
        source = f"{self._address}/{name}"
        image = f'src="{source}" alt="{escape(alt)}" width="{width}" height="{height}"'
        return f'<div class="rsslib-picture"><img {image}></div>'

    def picture(self, encoded: str, alt: str, density: int = DENSITY) -> str:
        return f'<div class="rsslib-figure">{self._image(encoded, alt, density)}{_ZOOM}</div>'

    def explorer(self, description: str, views: list[dict[str, Any]]) -> str:
        """Radio buttons choose the picture, by the style sheet alone."""
        caption = f"<p><em>{escape(description)}</em></p>"
        if len(views) == 1:
            picture = self.picture(views[0]["png"], description)
            return f'<div class="mathjax_ignore">{picture}{caption}</div>'
        self._groups += 1
        group, parts = f"views-{self._groups}", []
        for number, view in enumerate(views):
            name, checked = f"{group}-{number}", " checked" if view["start"] else ""
            picture = self._image(view["png"], f"{view['settings']}. {description}")
            parts.append(
                f'<input type="radio" name="{group}" id="{name}" autocomplete="off"{checked}>'
                f'<label for="{name}">{escape(view["label"])}</label>'
                f'<div class="rsslib-view"><p>{escape(view["settings"])}</p>{picture}</div>'
            )
        return (
            '<div class="mathjax_ignore rsslib-figure"><fieldset class="rsslib-views">'
            f"<legend>Choose a setting</legend>{''.join(parts)}</fieldset>{_ZOOM}{caption}</div>"
        )
