"""Walks XML without building a tree, in bounded time and memory."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple
from xml.parsers import expat

from blockbook.timetables.readers import limits
from interlock import Malformed
from interlock.model.words import gettext_noop as _
from interlock.model.words import say

MOST_TAGS = 1_000_000
MOST_DEPTH = 50
MOST_NAMES = 2000
_CHUNK = 2**16
TOO_MANY_TAGS = _("There are more than {most} XML tags.")
_TOO_DEEP = _("This is nested too deeply.")
_TOO_LONG = _("This holds a text or a tag of over {most} characters.")
_TOO_VARIED = _("There are more than {most} kinds of XML tag and attribute.")
_DOCTYPE = _("This XML declares a document type, which no planner does.")
_INVALID = _("This is not valid {format}: {cause}")


class Start(NamedTuple):
    tag: str
    attributes: Mapping[str, str]


class End(NamedTuple):
    tag: str


def events(name: str, raw: bytes) -> Iterator[Start | End | str]:
    """Yields tags and text in order. Names lose their prefix, which each writer may choose."""
    limits.at_most(raw.count(b"<"), MOST_TAGS, TOO_MANY_TAGS, name)
    found: list[Start | End | str] = []
    names: dict[str, str] = {}
    depth = 0

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal depth
        depth += 1
        limits.at_most(depth, MOST_DEPTH, _TOO_DEEP, name)
        plain = {key.rpartition(":")[2]: value for key, value in attributes.items()}
        found.append(Start(tag.rpartition(":")[2], plain))

    def end(tag: str) -> None:
        nonlocal depth
        depth -= 1
        found.append(End(tag.rpartition(":")[2]))

    def refuse_doctype(*_declared: object) -> None:
        # Entities can be declared only there, so none is ever expanded or fetched.
        raise Malformed(name, say(_DOCTYPE))

    parser = expat.ParserCreate(intern=names)
    parser.buffer_text = True
    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler, parser.StartDoctypeDeclHandler = found.append, refuse_doctype
    for at in range(0, len(raw) + 1, _CHUNK):
        chunk = raw[at : at + _CHUNK]
        last = len(chunk) < _CHUNK
        # The parser holds a whole tag or comment in memory, and scans it again for each chunk.
        if at - max(parser.CurrentByteIndex, 0) > _CHUNK or not (last or b"<" in chunk):
            raise Malformed(name, say(_TOO_LONG, most=_CHUNK))
        try:
            parser.Parse(chunk, last)
        except Malformed:
            raise
        except (expat.ExpatError, LookupError, ValueError) as error:
            raise Malformed(name, say(_INVALID, format="XML", cause=str(error)[:100])) from None
        limits.at_most(len(names), MOST_NAMES, _TOO_VARIED, name)
        yield from found
        found.clear()
