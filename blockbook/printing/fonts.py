"""Loads the embedded font and wraps text.

Text is drawn directly on the canvas, because reportlab's `Paragraph` would read it as markup.
"""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from importlib.resources import files

from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont

from blockbook.printing.table import code_point

REGULAR, BOLD = "SourceSerifPro-Regular", "SourceSerifPro-Bold"
BLACK, GREY, BLUE, RED = "#111111", "#555555", "#1d3f7a", "#a3231a"


@cache
def _widths(name: str) -> dict[str, float]:
    """Returns the width of each character in the font, at a size of one point."""
    font = TTFont(name, str(files("font_source_serif_pro") / "files" / f"{name}.ttf"))
    pdfmetrics.registerFont(font)
    glyphs = font.face.charToGlyph.items()
    known = (chr(code) for code, glyph in glyphs if glyph)
    return {c: font.stringWidth(c, 1) for c in known if c.isprintable() or c == "\N{NBSP}"}


@dataclass(frozen=True)
class TextStyle:
    size: float = 9.5
    colour: str = BLACK
    font: str = REGULAR
    struck: bool = False

    def printable(self, text: str) -> str:
        """Replaces each character that the font lacks by its code point, so that none is lost."""
        known = _widths(self.font)
        composed = unicodedata.normalize("NFC", text).replace("\t", " ")
        return "".join(c if c in known else code_point(c) for c in composed)

    def width(self, printable: str) -> float:
        return sum(map(_widths(self.font).__getitem__, printable)) * self.size

    def _pieces(self, printable: str, room: float) -> Iterator[tuple[str, float]]:
        for word in re.findall(r"[^ ]+| ", printable):
            if (width := self.width(word)) <= room:
                yield word, width
            else:
                yield from ((c, self.width(c)) for c in word)

    def lines(self, text: str, room: float) -> list["TextLine"]:
        lines = []
        for paragraph in text.split("\n") if text else ():
            line, used = "", 0.0
            for piece, width in self._pieces(self.printable(paragraph), room):
                if used + width > room and piece != " ":
                    lines.append(line)
                    line, used = "", 0
                line, used = line + piece, used + width
            lines.append(line)
        return [TextLine(line.rstrip(" "), self) for line in lines]


@dataclass(frozen=True, slots=True)
class TextLine:
    text: str
    style: TextStyle
