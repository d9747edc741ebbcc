from dataclasses import replace
from io import StringIO

import pytest
from django.core.management import CommandError, call_command

from blockbook.management.commands.manual import PAGE
from blockbook.manual.page import operations_page
from interlock.engine.catalogue import POST_STEPS, SECTION_STEPS
from interlock.post.frame.kinds import ARTICLES, CHECKS, KINDS
from interlock.proof import explorer
from interlock.systems import SYSTEMS
from tests.proof.mutants import without_guard


def test_prove_shows_its_progress_and_the_number_of_states(monkeypatch):
    monkeypatch.setattr(explorer, "PROGRESS_EVERY", 1000)
    call_command("prove", "telephone-single", stdout=(out := StringIO()))
    progress, result = out.getvalue().splitlines()
    assert progress == "telephone-single: 1000 states so far"
    assert result.startswith("telephone-single: proven in ")
    assert "1960 states" in result


def test_prove_fails_with_the_shortest_sequence_and_still_tries_the_other_cases():
    out = StringIO()
    with without_guard("telephone", "A", "out_of_order"), pytest.raises(CommandError) as failure:
        call_command("prove", "telephone-single", "telephone-double", jobs=1, stdout=out)
    assert str(failure.value) == "Not proven: telephone-single, telephone-double."
    assert failure.value.returncode == 1
    assert out.getvalue().splitlines()[:5] == [
        "telephone-single: Two trains hold an authority for one block. The shortest way there:",
        *("    p1 A train=1", "    p2 B train=1", "    p1 A train=2", "    p2 B train=2"),
    ]


@pytest.mark.search
def test_prove_runs_cases_in_processes_and_still_shows_their_progress():
    call_command("prove", "frame-bolt", "ns-3-bridge", jobs=2, stdout=(out := StringIO()))
    assert "frame-bolt: 2500 states so far" in out.getvalue()
    assert out.getvalue().count(": proven in ") == 2


def test_prove_needs_at_least_one_job():
    with pytest.raises(CommandError, match="at least 1"):
        call_command("prove", jobs=0)


def test_the_manual_lists_the_steps_of_any_section_and_the_table_of_works():
    page = operations_page()
    rows = (*(f"`{name}`" for name in (*SECTION_STEPS, *CHECKS)), *ARTICLES)
    for first_cell in (*rows, *(f"*{kind}*" for kind in KINDS)):
        assert f"\n| {first_cell} |" in page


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
