"""One HTML page that loads nothing and runs nothing."""

from collections.abc import Mapping
from html import escape
from importlib.resources import files

_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"


def document(title: str, body: str, footer: Mapping[str, str]) -> str:
    """`body` is HTML; the title and the footer are text."""
    style = files(__package__).joinpath("page.css").read_text(encoding="utf-8")
    foot = "".join(f"<p><b>{escape(k)}:</b> {escape(text)}</p>" for k, text in footer.items())
    return (
        '<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8">'
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f"<title>{escape(title)}</title><style>{style}</style></head>\n"
        f"<body><main>{body}</main><footer>{foot}</footer></body></html>\n"
    )
