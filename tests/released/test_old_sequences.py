"""Journals of 0.1.0 with sequences that are now refused, and orders that were never withdrawn.

`old-sequences/make.py` lists the traffic of each line.
"""

import lzma
import os
import shlex
import subprocess
import sys
import tarfile
from pathlib import Path

import pytest
from django.core.management import call_command

from blockbook.journal.state import snapshot_of
from blockbook.journal.verification import verify
from blockbook.lines.models import Line
from interlock import describe_section
from tests.railway import work
from tests.released.reading import SAMPLES
from tests.rules.going_on import work_one_more_train
from tests.scenario_words import typed_fields
from tests.services import ROOT

FOLDER = Path(__file__).parent / "old-sequences"

# By line: the authorities that stand after the replay, and the trains inside.
REPLAYED = {
    "both-levers": (["acceptance p2", "lever p1", "lever p2"], []),
    "opposing-orders": (["acceptance p2"], []),
    "orders-and-signal": (["signal a"], []),
    "works-under-signal": (["signal p1"], []),
    "points-astray": ([], []),
    "forgotten-block": ([], ["1"]),
    "depots-told": ([], []),
    "divided-train": ([], ["1", "2"]),
    "round-released": ([], []),
    "seal-without-key": ([], []),
    "corrected-d": ([], []),
}
# The officer's steps are no section's, so they are never among its due steps.
BY_THE_OFFICER = {
    "works-under-signal": ["p1 close_works lever=25"],
    "seal-without-key": ["p2 close_works equipment=pedal"],
    "round-released": [
        "p1 move_lever lever=25 to=reverse",
        "p1 move_lever lever=30 to=reverse",
        "p1 move_lever lever=30 to=normal",
        "p1 send_message form=lever_restored lever=25 number=6",
        "p1 reply_message answers=6 number=50",
        "p1 close_works lever=25",
    ],
}

OPENING = """
import django
django.setup()
from tests.released.test_old_sequences import check
check()
"""


def _state(name):
    return snapshot_of(Line.objects.get(pk=name)).state


def _section(name):
    return describe_section(Line.objects.get(pk=name).layout, _state(name), "s")


def _go_on(line):
    def take(request):
        assert not work(line, **request).record.refused, (line.pk, request)
        return _state(line.pk)

    for step in BY_THE_OFFICER.get(line.pk, ()):
        post, op, *words = shlex.split(step)
        take({"post": post, "op": op, **typed_fields(words)})
    work_one_more_train(line.layout, _state(line.pk), "s", take)


def check():
    """The open database is the stored one: it verifies, keeps its old effects, and goes on."""
    call_command("verify")
    assert {line.pk for line in Line.objects.all()} == set(REPLAYED)
    assert _section("forgotten-block")["working"] == "telephone"
    assert _section("depots-told")["bad_track"]["told"] == ["depots"]
    assert not _state("points-astray").posts["p1"].works
    for line in Line.objects.all():
        section = _section(line.pk)
        held = [f"{each['kind']} {each['post']}" for each in section["authorities"]]
        inside = sorted(train for track in section["tracks"].values() for train in track["trains"])
        assert (held, inside) == REPLAYED[line.pk], line.pk
        assert not section["stopped"], line.pk
        _go_on(line)
        assert verify(line.pk).seq == Line.objects.get(pk=line.pk).seq


def test_they_are_not_the_sample_of_a_release():
    assert FOLDER not in SAMPLES


@pytest.mark.slow
def test_their_database_migrates_verifies_and_goes_on(tmp_path):
    database = lzma.decompress((FOLDER / "blockbook.sqlite3.xz").read_bytes())
    (tmp_path / "blockbook.sqlite3").write_bytes(database)
    own = {"BLOCKBOOK_DATA": str(tmp_path), "DATABASE_URL": ""}
    env = os.environ | own | {"DJANGO_SETTINGS_MODULE": "blockbook.settings"}
    subprocess.run([sys.executable, "-c", OPENING], env=env, cwd=ROOT, check=True)


def test_their_backup_restores_verifies_and_goes_on(committing, settings, tmp_path):
    settings.DATA = tmp_path
    call_command("restore", FOLDER / "installation.gz")
    check()


@pytest.mark.parametrize("name", REPLAYED)
def test_their_exports_verify(name, tmp_path):
    with tarfile.open(FOLDER / "exports.tar.xz") as exports:
        (export := tmp_path / "export.jsonl").write_bytes(
            exports.extractfile(f"{name}.jsonl").read()
        )
    call_command("verify", "--file", export)
