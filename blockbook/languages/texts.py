"""Every text that the source marks for translation. Needs Babel, and no GNU gettext."""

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
    """In the order of the source, each with its files. Line numbers would change too often."""
    texts = Catalog()
    for name in _files(root):
        source = (root / name).read_text(encoding="utf-8")
        if not name.endswith(".py"):
            # What templatize leaves around the calls is not indented as Python must be.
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
