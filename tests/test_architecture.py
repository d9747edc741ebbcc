"""Imports point one way, api → blockbook → interlock, and the rules are pure."""

import ast
from functools import cache
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
# zoneinfo reads the time zone database, which is constant for the life of a process.
PURE = {
    *(
        "__future__",
        "abc",
        "bisect",
        "collections",
        "contextlib",
        "dataclasses",
        "datetime",
        "decimal",
    ),
    *("difflib", "enum", "fractions", "functools", "itertools", "math", "operator", "re"),
    *("string", "types", "typing", "unicodedata", "zoneinfo"),
}
IMPURE_CALLS = {"open", "print", "input", "eval", "exec", "__import__", "now", "utcnow", "today"}


@cache
def tree(path):
    return ast.parse(path.read_text(encoding="utf-8"))


def nodes(package):
    paths = sorted((ROOT / package).rglob("*.py"))
    assert paths
    for path in paths:
        for node in ast.walk(tree(path)):
            yield f"{path}:{getattr(node, 'lineno', 0)}", node


def imports(package):
    for place, node in nodes(package):
        if isinstance(node, ast.Import):
            yield from ((place, alias.name.partition(".")[0]) for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and not node.level:
            yield place, node.module.partition(".")[0]


@pytest.mark.parametrize(
    ("package", "above"), [("api", {"tests"}), ("blockbook", {"api", "rest_framework", "tests"})]
)
def test_a_layer_imports_nothing_from_above_it(package, above):
    assert [(place, name) for place, name in imports(package) if name in above] == []


def test_the_rules_import_only_themselves_and_pure_parts_of_the_standard_library():
    assert [found for found in imports("interlock") if found[1] not in {*PURE, "interlock"}] == []


def test_the_rules_read_no_clock_and_do_no_input_or_output():
    def is_impure(call):
        name = getattr(call.func, "attr", None) or getattr(call.func, "id", None)
        # Without a zone, `astimezone` takes the machine's.
        return name in IMPURE_CALLS or (name == "astimezone" and not call.args + call.keywords)

    calls = ((place, node) for place, node in nodes("interlock") if isinstance(node, ast.Call))
    assert [place for place, call in calls if is_impure(call)] == []
