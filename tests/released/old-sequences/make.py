"""Wrote the files beside it: invented traffic that release 0.1.0 accepted and later ones do not.

It runs only on that release. In a checkout of commit 75e3e0b:

    PYTHONPATH=. python /path/to/this/make.py
"""

import lzma
import os
import shlex
import shutil
import tarfile
from pathlib import Path

import django

HERE = Path(__file__).parent
TIED = [
    {
        "id": "p1",
        "levers": [
            {"id": "25", "kind": "points"},
            {"id": "1", "kind": "signal", "needs": {"25": "normal"}, "works": "s:block"},
        ],
    },
    {"id": "p2", "levers": [{"id": "2", "kind": "signal", "works": "s:block"}]},
]
ACCEPTED = "p1 A train=1; p2 B train=1"
TURNED_ROUND = "p1 cancel train=1; p2 cancel_ack train=1; p2 A train=2; p1 B train=2"
OPENED = f"{ACCEPTED}; p2 unblock; p1 open_block_signal"
ENTERED = f"{OPENED}; p1 train_enters train=1; p1 close_block_signal"
RELEASED = (
    "p1 open_works article=103 lever=25; p1 acknowledge_works lever=25;"
    "p1 send_message form=set_points lever=25 position=reverse signal=30 train=1 number=5;"
    "p1 reply_message answers=5 number=49"
)
LEFT_A = "a clear_signal; a train_passes train=1; a replace_signal; a block"

# By line: the description, what is changed in it, and the traffic.
LINES = {
    "both-levers": (
        "telephone",
        {"posts": TIED},
        f"{ACCEPTED}; p1 move_lever lever=1 to=reverse; {TURNED_ROUND};"
        "p2 move_lever lever=2 to=reverse",
    ),
    "opposing-orders": (
        "telephone",
        {},
        f"{ACCEPTED}; p1 issue_order form=422 train=1; {TURNED_ROUND};"
        "p2 issue_order form=422 train=2",
    ),
    "orders-and-signal": (
        "ns-2",
        {},
        "a issue_order form=422 train=1; a issue_order form=422 train=2; a clear_signal",
    ),
    "works-under-signal": (
        "coupled",
        {"posts": TIED},
        f"{OPENED}; p1 open_works article=102 lever=25; p1 acknowledge_works lever=25",
    ),
    "points-astray": (
        "frame",
        {},
        f"{RELEASED}; p1 send_message form=lever_restored lever=25 number=6;"
        "p1 reply_message answers=6 number=50; p1 close_works lever=25",
    ),
    "forgotten-block": ("coupled", {}, f"{ENTERED}; p2 report_fault part=control"),
    "depots-told": (
        "telephone",
        {},
        "p1 report_bad_track km=2; p1 tell_of_bad_track told=depots",
    ),
    "divided-train": (
        "ns-2-split",
        {},
        f"{LEFT_A}; m clear_signal; m train_passes train=1 complete=false;"
        "a confirm_clear; b confirm_clear; a resume_traffic text=Seen.;"
        "m train_passes train=2 starts_here=true",
    ),
    "round-released": ("frame", {}, RELEASED),
    "seal-without-key": (
        "coupled",
        {},
        "p2 open_works article=111 equipment=pedal; p2 acknowledge_works equipment=pedal;"
        f"{ENTERED}; p1 block; p1 C train=1; p2 Cz train=1; p2 open_end_signal;"
        "p2 train_arrives train=1 complete=true; p2 close_end_signal;"
        "p2 report_fault part=release; p2 break_seal part=release; p1 understood;"
        "p2 hand_operate part=release",
    ),
    "corrected-d": (
        "telephone",
        {},
        f"{ACCEPTED}; p1 C train=1; p2 Cz train=1; p2 D train=1 complete=true;"
        "p2 correction entry=5 text='The train is not here.'; p1 Dz train=1; p1 A train=2",
    ),
}


def main():
    for name in ("TEST_DATABASE_URL", "BLOCKBOOK_SECRET_KEY", "BLOCKBOOK_SIGNING_KEY"):
        os.environ.pop(name, None)
    os.environ["DJANGO_SETTINGS_MODULE"] = "tests.settings"
    django.setup()
    from django.conf import settings
    from django.core.management import call_command
    from django.db import connection

    from tests.railway import new_line, work
    from tests.scenario_words import typed_fields

    call_command("migrate", verbosity=0)
    for name, (description, changes, traffic) in LINES.items():
        line = new_line(description, id=name, **changes)
        usual = {"towards": "b"} if description.startswith("ns") else {}
        for step in traffic.split(";"):
            post, op, *words = shlex.split(step)
            assert not work(line, post, op, **usual, **typed_fields(words)).record.refused, step
        call_command("export", name, settings.DATA / f"{name}.jsonl")
    with tarfile.open(HERE / "exports.tar.xz", "w:xz") as exports:
        for name in LINES:
            exports.add(settings.DATA / f"{name}.jsonl", f"{name}.jsonl")
    # A file named backup.gz would make this folder count as the sample of a release.
    call_command("backup", settings.DATA / "backup.gz")
    shutil.copyfile(settings.DATA / "backup.gz", HERE / "installation.gz")
    connection.close()
    database = Path(connection.settings_dict["NAME"]).read_bytes()
    (HERE / "blockbook.sqlite3.xz").write_bytes(lzma.compress(database))


if __name__ == "__main__":
    main()
