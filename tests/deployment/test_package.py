"""What an installed package needs, on any system."""

import ast
import re
import sys
import tomllib
from functools import cache
from importlib.metadata import packages_distributions

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from tests.services import ROOT

PACKAGES = ("api", "blockbook", "interlock")
BY_AN_EXTRA = {"redis", "kombu", "psycopg-pool"}  # of celery[redis] and psycopg[pool]
FOR_CONTRIBUTORS = {"babel"}  # only `catalogues` loads it

UNIX_MODULES = {"fcntl", "grp", "posix", "pty", "pwd", "resource", "syslog", "termios", "tty"}
UNIX_NAMES = re.compile(
    r"os\.(fork|killpg|gete?[ug]id|f?chown|fchmod|setsid|uname|mkfifo|getloadavg|sched_\w+|nice"
    r"|fdatasync|statvfs|pread|pwrite|O_(DIRECTORY|NOFOLLOW|NONBLOCK|CLOEXEC))"
    r"|signal\.(alarm|pause|setitimer|SIG(ALRM|CHLD|HUP|KILL|PIPE|QUIT|USR\d))"
    r"|socket\.(AF_UNIX|SO_REUSEPORT)|time\.tzset|\w*\.add_signal_handler"
)
UNIX_TEXTS = re.compile(r"%-[dmHIMSj]|^/(tmp|dev|proc|etc|var|usr)\b|^fork$")
# The position at which each takes its encoding.
TEXT_FILES = {"read_text": 0, "write_text": 1, "open": 3}


@cache
def source():
    return [
        (f"{path}:{node.lineno}", node)
        for package in PACKAGES
        for path in (ROOT / package).rglob("*.py")
        for node in ast.walk(ast.parse(path.read_text("utf-8")))
        if hasattr(node, "lineno")
    ]


def imported(node):
    if isinstance(node, ast.Import):
        return {alias.name.partition(".")[0] for alias in node.names}
    if isinstance(node, ast.ImportFrom) and not node.level:
        return {node.module.partition(".")[0]}
    return set()


def takes_the_systems_encoding(call):
    name = getattr(call.func, "attr", None) or getattr(call.func, "id", None)
    if name not in TEXT_FILES or any(word.arg == "encoding" for word in call.keywords):
        return False
    if name == "open" and isinstance(call.func, ast.Attribute):
        # Much else has an `open`, so only a mode shows that this is a file's.
        return bool(call.args) and getattr(call.args[0], "value", None) in {"r", "w", "a", "x"}
    binary = name == "open" and any("b" in getattr(mode, "value", "") for mode in call.args[1:2])
    return not binary and len(call.args) <= TEXT_FILES[name]


def needs_unix(node):
    match node:
        case ast.Attribute():
            return UNIX_NAMES.fullmatch(f"{getattr(node.value, 'id', '')}.{node.attr}")
        case ast.Constant(value=str(text)):
            return UNIX_TEXTS.search(text)
        case ast.Call():
            return takes_the_systems_encoding(node)
    return imported(node) & UNIX_MODULES


@pytest.mark.slow
def test_the_declared_dependencies_cover_every_import():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    declared = {canonicalize_name(Requirement(each).name) for each in project["dependencies"]}
    declared |= BY_AN_EXTRA | FOR_CONTRIBUTORS
    names = {name for _, node in source() for name in imported(node)}
    owners = packages_distributions()
    assert {
        name
        for name in names - {*PACKAGES, *sys.stdlib_module_names}
        if not declared & set(map(canonicalize_name, owners.get(name, ())))
    } == set()


def test_nothing_depends_on_unix_alone():
    guarded = {
        inner
        for _, node in source()
        if isinstance(node, ast.If) and ast.unparse(node.test) == "sys.platform != 'win32'"
        for statement in node.body
        for inner in ast.walk(statement)
    }
    assert [place for place, node in source() if needs_unix(node) and node not in guarded] == []


@pytest.mark.parametrize(
    "code",
    ["import fcntl", "signal.SIGHUP", "f'{day:%-d}'", "p.read_text()", "open(p)", "p.open('w')"],
)
def test_a_dependence_on_unix_is_found(code):
    assert any(map(needs_unix, ast.walk(ast.parse(code))))


def test_every_file_can_be_unpacked_on_windows_and_macos():
    paths = [path for folder in (*PACKAGES, "templates") for path in (ROOT / folder).rglob("*")]
    assert len({str(path).lower() for path in paths}) == len(paths)
    names = {path.name for path in paths}
    assert [n for n in names if re.search(r'[<>:"|?*\\]|[. ]$', n)] == []
    assert [n for n in names if re.match(r"(?i)(con|prn|aux|nul|(com|lpt)\d)(\.|$)", n)] == []
