"""Imports point one way, api → blockbook → interlock, and the rules are pure."""

import ast
import re
from functools import cache
from pathlib import Path

import pytest

from interlock.systems import SYSTEMS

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


def test_only_the_rules_and_the_demo_name_an_operation_of_a_block_system():
    shared = set.intersection(*({*system.by_op} for system in SYSTEMS.values()))
    names = {op for system in SYSTEMS.values() for op in system.by_op} - shared
    # These also name a book, a window and a spreadsheet's columns, so they count only beside "op".
    ambiguous = {"block", "unblock", "A", "B"}

    def is_named(place, node):
        if not (isinstance(node, ast.Constant) and node.value in names):
            return False
        path, _colon, number = place.rpartition(":")
        source = Path(path).read_text(encoding="utf-8").splitlines()[int(number) - 1]
        return node.value not in ambiguous or bool(re.search(r"\bops?\b|\bop__", source))

    outside = (found for package in ("api", "blockbook") for found in nodes(package))
    assert [p for p, node in outside if "/demo/" not in p and is_named(p, node)] == []
    quoted = re.compile(rf"""\bop\b.{{0,6}}["']({"|".join(names)})["']""")
    pages = (*(ROOT / "templates").rglob("*.*"), *(ROOT / "blockbook").rglob("*.js"))
    assert [path for path in pages if quoted.search(path.read_text(encoding="utf-8"))] == []


@pytest.mark.parametrize("package", ["blockbook", "interlock"])
def test_a_package_has_at_most_eight_loose_modules(package):
    assert len(list((ROOT / package).glob("[!_]*.py"))) <= 8


def test_the_example_in_the_manual_prints_what_the_manual_says(capsys):
    page = (ROOT / "docs" / "library.md").read_text(encoding="utf-8")
    code, printed = re.findall(r"```\w+\n(.*?)```", page, re.DOTALL)
    exec(code, {})
    assert capsys.readouterr().out == printed
