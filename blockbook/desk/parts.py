"""Works out which parts of a desk a browser lacks.

A part is a stretch of the page that holds one or more regions. The browser says what it holds, so
any process can answer.
"""

from collections.abc import Callable
from hashlib import blake2s

from django.utils.translation import get_language

HELD = "Blockbook-Held"
"""A request with this header is answered with the changed parts, in place of the page."""
MOST_ROWS = 10_000

_rows: dict[tuple[str, str], str] = {}


def _digest(text: str) -> str:
    return blake2s(text.encode(errors="backslashreplace"), digest_size=8).hexdigest()


class Parts:
    """Each part has a receipt, `INPUTS:HTML`, with the digests of its inputs and of its HTML."""

    def __init__(self, viewpoint: object, held: str = "") -> None:
        """`viewpoint` is what every part depends on. `held` has the browser's receipts."""
        self.viewpoint = _digest(repr(viewpoint))
        receipts = [receipt.partition(":")[::2] for receipt in held.split()]
        self.held_by_inputs = {inputs: html for inputs, html in receipts if inputs}
        self.held_html = {html for _inputs, html in receipts}
        self.names: list[str] = []
        self.receipts: list[str] = []
        self.changed: list[str] = []

    def add(self, name: str, inputs: object, render: Callable[[], str]) -> str:
        """Render a part, unless the browser holds it for these inputs. None means any inputs."""
        self.names.append(name)
        key = "" if inputs is None else _digest(repr((self.viewpoint, name, inputs)))
        if key in self.held_by_inputs:
            self.receipts.append(f"{key}:{self.held_by_inputs[key]}")
            return ""
        html = render()
        digest = _digest(html)
        self.receipts.append(f"{key}:{digest}")
        if digest not in self.held_html:
            self.changed.append(html)
        return html

    def row(self, inputs: object, render: Callable[[], str]) -> str:
        """Render a row of a list once, although the list is sent again for each of its changes."""
        key = self.viewpoint, repr(inputs)
        # A whole page, and a desk that asks for everything afresh, take nothing on trust.
        if not (html := _rows.get(key) if self.held_by_inputs else None):
            if len(_rows) >= MOST_ROWS:
                _rows.clear()
            html = _rows[key] = render()
        return html

    @property
    def held(self) -> str:
        return " ".join(self.receipts)

    @property
    def outline(self) -> str:
        """A page with another outline has other regions or words, and must be loaded afresh."""
        return _digest(" ".join([get_language() or "", *self.names]))

    def answer(self) -> dict[str, str]:
        return {"outline": self.outline, "held": self.held, "html": "".join(self.changed)}
