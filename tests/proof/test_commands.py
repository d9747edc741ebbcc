from dataclasses import replace
from io import StringIO

import pytest
from django.core.management import CommandError, call_command

from blockbook.management.commands.manual import PAGE
from blockbook.manual.page import operations_page
from interlock.catalogue import POST_STEPS
from interlock.proof import explorer
from interlock.systems import SYSTEMS
from tests.proof.mutants import without_guard


def test_prove_shows_its_progress_and_the_number_of_states(monkeypatch):
    monkeypatch.setattr(explorer, "PROGRESS_EVERY", 1000)
    call_command("prove", "telephone-single", stdout=(out := StringIO()))
    progress, result = out.getvalue().splitlines()
    assert progress == "telephone-single: 1000 states so far"
    assert result.startswith("telephone-single: proven in ")
    assert "1480 states" in result


def test_prove_fails_with_the_shortest_sequence_and_still_tries_the_other_cases():
    out = StringIO()
    with without_guard("telephone", "A", "out_of_order"), pytest.raises(CommandError) as failure:
        call_command("prove", "telephone-single", "telephone-double", stdout=out)
    assert str(failure.value) == "Not proven: telephone-single, telephone-double."
    assert failure.value.returncode == 1
    assert out.getvalue().splitlines()[:5] == [
        "telephone-single: Two trains hold an authority for one block. The shortest way there:",
        *("    p1 A train=1", "    p2 B train=1", "    p1 A train=2", "    p2 B train=2"),
    ]


def test_prove_names_the_case_that_was_probably_meant():
    with pytest.raises(CommandError, match="Did you mean “coupled”"):
        call_command("prove", "copled")


def test_the_committed_manual_is_what_the_rules_give(tmp_path):
    call_command("manual", tmp_path / "page.md", stdout=StringIO())
    written, committed = (path.read_text(encoding="utf-8") for path in (tmp_path / "page.md", PAGE))
    assert written == committed, "Run `manage.py manual`, and commit docs/operations.md."


def test_the_manual_follows_the_tables_of_systems_and_post_steps(monkeypatch):
    before = operations_page()
    monkeypatch.setitem(SYSTEMS, "coupled", replace(SYSTEMS["coupled"], label="Renamed"))
    monkeypatch.setitem(POST_STEPS, "wave", POST_STEPS["remark"].but(op="wave", label="a | b"))
    page = operations_page()
    assert "## Renamed\n" in page
    assert r"| `wave` | a \| b |" in page
    assert page.count("```mermaid") == before.count("```mermaid") == len(SYSTEMS)


def test_manual_says_why_it_cannot_write(tmp_path):
    with pytest.raises(CommandError, match="Cannot write"):
        call_command("manual", tmp_path / "missing" / "page.md")
