"""HTML in which text cannot become markup: whatever is not already `Html` is escaped."""

from collections.abc import Iterable
from html import escape
from pathlib import Path


class Html(str):
    __slots__ = ()


Content = str | Iterable["Content"]


def html(content: Content) -> Html:
    if isinstance(content, Html):
        return content
    return Html(escape(content) if isinstance(content, str) else "".join(map(html, content)))


def tag(name: str, *content: Content, **attributes: object) -> Html:
    """`tag("p.note", ...)` has the class `note`; an attribute `data_x` is written `data-x`."""
    name, *classes = name.split(".")
    named = ({"class": " ".join(classes)} if classes else {}) | attributes
    written = "".join(f' {key.replace("_", "-")}="{escape(str(v))}"' for key, v in named.items())
    return Html(f"<{name}{written}>{html(content)}</{name}>")


def asset(name: str) -> Html:
    """A style sheet or script of this folder."""
    return Html(Path(__file__).with_name(name).read_text("utf-8"))


def joined(items: Iterable[Content], separator: str = ", ") -> Html:
    return Html(escape(separator).join(map(html, items)))
