import json
from io import BytesIO, TextIOWrapper

import pytest
from django.core.management import CommandError, call_command

from blockbook.lines.models import Line
from tests.conftest import lift_journal_guards
from tests.railway import LINES, description, new_line, work

TEXT = (LINES / "charleroi-couvin.toml").read_text(encoding="utf-8")
SAVED = {
    "plain": TEXT.encode(),
    "marked, with CRLF": TEXT.replace("\n", "\r\n").encode("utf-8-sig"),
    "UTF-16": TEXT.encode("utf-16"),
    "UTF-16 unmarked": TEXT.encode("utf-16-be"),
    "JSON": json.dumps(description("charleroi-couvin")).encode(),
}


@pytest.mark.parametrize("how", SAVED)
def test_a_line_loads_however_its_file_was_saved(run, tmp_path, how):
    (path := tmp_path / "My Line.toml").write_bytes(SAVED[how])
    run("load_line", path)
    layout = Line.objects.get(pk="my-line").layout
    assert (layout.posts["berzee"].name, layout.training) == ("Berzée", False)


@pytest.mark.parametrize(
    ("raw", "cause"),
    [
        (TEXT.replace('"ham", "berzee"', '"ham", "berze"').encode(), r"\[2\].posts\[1\].*“berzee”"),
        (TEXT.replace("km = 9.0", "km = 9,0").encode(), "not valid TOML.*line 6"),
        (TEXT.replace("km = 9.0", "km = 2024-01-01").encode(), r"posts\[1\].km.*a number"),
        (TEXT.encode("cp1252"), "Line 2 is not in UTF-8"),
        (b"", "posts: "),
        (b"a = " + b"[" * 5000, "nested"),
        (b" " * (2**20 + 1), "1 MB"),
    ],
    ids=["post", "syntax", "type", "code page", "empty", "deep", "large"],
)
def test_a_wrong_file_is_refused_with_the_place_and_the_cause(run, tmp_path, raw, cause):
    (path := tmp_path / "wrong.toml").write_bytes(raw)
    with pytest.raises(CommandError, match=f"wrong.toml: .*{cause}"):
        run("load_line", path)
    assert not Line.objects.exists()


def test_a_missing_file_is_named(run, tmp_path):
    with pytest.raises(CommandError, match=r"none\.toml: "):
        run("load_line", tmp_path / "none.toml")


def test_a_file_loads_again_only_under_another_id(run):
    run("load_line", path := LINES / "coupled.toml")
    with pytest.raises(CommandError, match="--id"):
        run("load_line", path)
    run("load_line", path, "--id", "school", "--training")
    assert Line.objects.get(pk="school").layout.training


def test_verify_fails_with_the_first_bad_entry_of_a_broken_line(run, line):
    new_line(id="other")
    head = work(line, "p1", "A", train="1").hash
    assert run("verify")[0] == f"line: whole up to entry 1, {head}"
    lift_journal_guards()
    line.entries.filter(seq=1).update(body="{}")
    for words in (["verify"], ["verify", "line"], ["rebuild", "line"]):
        with pytest.raises(CommandError, match=r"^line: entry 1: ") as raised:
            run(*words)
        assert raised.value.returncode == 1
    assert "whole" in run("verify", "other")[0]


def test_rebuild_brings_back_a_lost_book(run, line):
    work(line, "p1", "A", train="1")
    line.block_rows.all().delete()
    assert run("rebuild", "line") == ["line: rebuilt up to entry 1"]
    assert line.block_rows.count() == 2


def test_a_terminal_that_lacks_a_letter_still_gets_the_answer(run):
    terminal = TextIOWrapper(BytesIO(), encoding="ascii")
    call_command("load_line", LINES / "charleroi-couvin.toml", stdout=terminal)
    assert terminal.buffer.getvalue().startswith(b"Charleroi?Couvin is open")
