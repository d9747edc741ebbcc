"""The pins, the package's bounds and the manual's platforms agree."""

import re
import runpy
import tomllib

import pytest
from packaging.requirements import Requirement

from tests.services import ROOT


@pytest.mark.parametrize(
    ("system", "machine", "left_out"),
    [
        ("linux", "x86_64", set()),
        ("linux", "aarch64", set()),
        ("linux", "armv7l", {"psycopg-binary", "uvloop"}),
        ("darwin", "arm64", set()),
        ("darwin", "x86_64", set()),
        ("win32", "AMD64", {"uvloop"}),
        ("win32", "ARM64", {"psycopg-binary", "uvloop"}),
    ],
)
def test_each_platform_has_one_pin_within_each_bound(system, machine, left_out):
    def chosen(lines):
        platform = {"sys_platform": system, "platform_machine": machine}
        every = [Requirement(line) for line in lines if not line.startswith("#")]
        return [each for each in every if not each.marker or each.marker.evaluate(platform)]

    pins = chosen((ROOT / "requirements.txt").read_text("utf-8").splitlines())
    versions = {pin.name: str(pin.specifier).removeprefix("==") for pin in pins}
    assert len(versions) == len(pins)
    assert {"psycopg-binary", "uvloop"} - versions.keys() == left_out
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    bounds = chosen(project["dependencies"])
    assert [each for each in bounds if versions[each.name] not in each.specifier] == []
    assert any("binary" in each.extras for each in bounds) == ("psycopg-binary" in versions)


def test_the_platforms_of_the_manual_are_those_that_are_checked():
    check = runpy.run_path(str(ROOT / ".ci" / "check_platforms.py"))
    manual = (ROOT / "docs" / "running.md").read_text("utf-8")
    assert re.findall(r"(?m)^\| ([^|]+) \| (3\.\d+) to (3\.\d+) \|", manual) == [
        (name, oldest, check["NEWEST"]) for name, (_, oldest) in check["PLATFORMS"].items()
    ]
