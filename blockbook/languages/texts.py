"""Extracts the texts marked for translation with Babel, so GNU gettext is not needed."""

from collections.abc import Iterator
from io import BytesIO
from pathlib import Path

from babel.messages import Catalog
from babel.messages.extract import DEFAULT_KEYWORDS, extract
from django.utils.translation import templatize

ROOT = Path(__file__).resolve().parents[2]
FOLDERS = {
    "interlock": {".py"},
    "blockbook": {".py"},
    "api": {".py"},
    "templates": {".html", ".svg", ".txt"},
}
KEYWORDS = {
    **DEFAULT_KEYWORDS,
    "gettext_noop": None,
    **{
        f"{name}_lazy": DEFAULT_KEYWORDS[name]
        for name in ("gettext", "ngettext", "pgettext", "npgettext")
    },
}


def marked_texts(root: Path = ROOT) -> Catalog:
    """Returns the texts in source order, with their files. Line numbers would change too often."""
    texts = Catalog()
    for name in _files(root):
        source = (root / name).read_text(encoding="utf-8")
        if not name.endswith(".py"):
            # The output of templatize is not indented as valid Python.
            source = "\n".join(line.lstrip() for line in templatize(source).split("\n"))
        if "gettext" not in source and "_(" not in source:
            continue
        found = extract("python", BytesIO(source.encode()), KEYWORDS, ["Translators:"])
        for _line, text, comments, context in found:
            texts.add(text, locations=[(name, 0)], auto_comments=comments, context=context)
    return texts


def _files(root: Path) -> Iterator[str]:
    for folder, suffixes in FOLDERS.items():
        paths = (path for path in (root / folder).rglob("*") if path.suffix in suffixes)
        yield from sorted(path.relative_to(root).as_posix() for path in paths)
