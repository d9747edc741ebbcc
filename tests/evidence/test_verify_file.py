import copy
import json
import os
import subprocess
import sys
import tracemalloc
from pathlib import Path

import pytest
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PublicKey
from django.core.management import CommandError

from blockbook.evidence.checkpoint import DAILY, EXPORT, Checkpoint
from blockbook.evidence.file_check import verify_file
from blockbook.evidence.keys import own_public_key
from blockbook.journal.canonical import canonical
from blockbook.journal.record import NO_HASH, digest
from tests.evidence.conftest import exported


def at(rows, seq, reason=DAILY):
    return Checkpoint.signed("line", seq, rows[seq]["hash"], reason)


def rechained(entries):
    result, head = [], NO_HASH
    for seq, entry in enumerate(entries):
        content = {k: v for k, v in entry.items() if k != "hash"} | {"seq": seq, "previous": head}
        head = digest(canonical(content))
        result.append(content | {"hash": head})
    return result


def rewritten(rows, seq):
    """With one entry changed, all hashes made again, and signed with the key now set."""
    entries = rechained([*rows[:seq], rows[seq] | {"train": "1"}, *rows[seq + 1 : -1]])
    return [*entries, at(entries, len(entries) - 1, EXPORT).document()]


def edits(value):
    """Every way of changing, removing or adding one value, at any depth."""
    if isinstance(value, dict):
        yield value | {"added": 1}
        for key in value:
            yield {k: v for k, v in value.items() if k != key}
            yield from (value | {key: edit} for edit in edits(value[key]))
    elif isinstance(value, list):
        yield [*value, 1]
        for n, item in enumerate(value):
            yield from ([*value[:n], edit, *value[n + 1 :]] for edit in edits(item))
    elif isinstance(value, str):
        yield value[:-1] + ("1" if value.endswith("0") else "0")
        yield None
    else:
        yield (value or 0) + 1
        yield str(value)


def test_a_whole_export_says_what_was_not_checked(rows, check, keep):
    bare = check(rows)
    assert f"whole up to entry 5, {rows[5]['hash']}" in bare
    assert "Give --public-key" in bare
    with_key = check(rows, "--public-key", keep(own_public_key().upper() + "\r\n"))
    assert "Give --public-key" not in with_key
    assert "Give an earlier --checkpoint" in with_key
    assert "Not checked" not in check(rows, "--checkpoint", keep(at(rows, 2).text()))


def test_the_signature_can_be_checked_from_the_manual_alone(rows):
    stated = rows[-1]["checkpoint"]
    message = "blockbook checkpoint\n" + json.dumps(stated, sort_keys=True, separators=(",", ":"))
    key = Ed25519PublicKey.from_public_bytes(bytes.fromhex(stated["public_key"]))
    key.verify(bytes.fromhex(rows[-1]["signature"]), message.encode())


def test_any_edit_to_any_field_of_any_line_is_caught_at_its_entry(rows, check):
    for n, row in enumerate(rows):
        for edit in edits(row):
            with pytest.raises(CommandError, match=f"entry {n}:" if n < 6 else "entry [56]:"):
                check([*rows[:n], edit, *rows[n + 1 :]])


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_lines_that_were_only_written_again_still_verify(rows, check, encoding):
    lines = [json.dumps(dict(reversed(row.items())), ensure_ascii=False) for row in rows]
    assert "whole" in check("\r\n".join([*lines, "", ""]).encode(encoding))


@pytest.mark.parametrize(
    ("order", "first_bad"),
    [
        *[("123456", 0), ("013456", 2), ("0132456", 2), ("01223456", 3), ("012346", 5)],
        *[("012345", 6), ("012", 3), ("", 0), ("6", 0), ("01234565", 6), ("01234566", 6)],
    ],
)
def test_lines_removed_repeated_or_reordered(rows, check, order, first_bad):
    with pytest.raises(CommandError, match=f"entry {first_bad}:"):
        check([rows[int(n)] for n in order])


def test_an_entry_with_its_own_hash_made_again_breaks_the_next(rows, check):
    with pytest.raises(CommandError, match="entry 3: it does not follow"):
        check([*rewritten(rows, 2)[:3], *rows[3:]])


def test_a_cut_file_cannot_be_closed_with_a_daily_checkpoint(rows, check):
    with pytest.raises(CommandError, match="entry 3:"):
        check([*rows[:3], at(rows, 2).document()], "--public-key", own_public_key())


def test_a_rewrite_needs_a_new_signature(rows, check):
    with pytest.raises(CommandError, match="rewritten since the export"):
        check([*rewritten(rows, 2)[:-1], rows[-1]])


def test_a_rewrite_under_another_key(rows, check, keep, settings):
    key, earlier = own_public_key(), keep(at(rows, 1).text())
    settings.SIGNING_KEY = "another key, of thirty-two letters"
    forged = rewritten(rows, 4)
    assert "Not checked" in check(forged)
    with pytest.raises(CommandError, match=r"entry 0: .* another key"):
        check(forged, "--public-key", key)
    with pytest.raises(CommandError, match=r"entry 2: .* another key"):
        check(forged, "--checkpoint", earlier)
    both = ("--public-key", key, "--public-key", own_public_key())
    assert "whole" in check(forged, "--checkpoint", earlier, *both)


def test_a_rewrite_or_cut_under_the_real_key(rows, check, keep):
    earlier = keep(at(rows, 4).text())
    with pytest.raises(CommandError, match=r"entry 4: .* rewritten since checkpoint"):
        check(rewritten(rows, 2), "--checkpoint", earlier)
    with pytest.raises(CommandError, match="entry 3: it is missing"):
        check([*rows[:3], at(rows, 2, EXPORT).document()], "--checkpoint", earlier)


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda line: b'{"train":"9",' + line[1:], "twice"),
        (lambda line: line[:40] + b"\n", "bad JSON"),
        (lambda line: b'{"km":NaN,' + line[1:], "cannot be read"),
        (lambda line: line.replace(b"3020", b"30\xff20"), "does not match"),
        (lambda line: b"[]\n", "not a JSON object"),
        (lambda line: b"[" * 200_000 + b"\n", "too deeply"),
        (lambda line: b" " * 2**24 + line, "characters long"),
    ],
)
def test_unreadable_lines(worked, check, spoil, cause):
    lines = exported(worked).encode().splitlines(keepends=True)
    with pytest.raises(CommandError, match=f"entry 1: .*{cause}"):
        check(b"".join([lines[0], spoil(lines[1]), *lines[2:]]))


def test_unusable_keys_and_checkpoints(rows, check, keep, run, tmp_path):
    edited = copy.deepcopy(rows[-1])
    edited["checkpoint"]["seq"] = 4
    other = Checkpoint.signed("other", 0, NO_HASH, DAILY).text()
    for words, cause in [
        (("--public-key", "abc" * 200), "64 hexadecimal"),
        (("--checkpoint", tmp_path / "absent"), "No such file"),
        (("--checkpoint", keep(json.dumps(edited), "a")), "signature"),
        (("--checkpoint", keep(other, "b")), "another line"),
        (("--checkpoint", keep(other, "b"), "--public-key", NO_HASH), "another key"),
        (("--checkpoint", keep('{"results": []}', "c")), "no checkpoints"),
        (("--checkpoint", tmp_path), "no .json files"),
    ]:
        with pytest.raises(CommandError, match=cause):
            check(rows, *words)
    with pytest.raises(CommandError, match="No such file"):
        run("verify", "--file", tmp_path / "absent")
    with pytest.raises(CommandError, match="not both"):
        run("verify", "line", "--file", "x")


def test_memory_does_not_grow_with_the_file(rows, keep):
    entries = rechained([rows[1]] * 3000)
    path = keep("".join(json.dumps(e) + "\n" for e in entries) + at(entries, 2999, EXPORT).text())
    with path.open("rb") as file:
        tracemalloc.start()
        try:
            assert verify_file(file, [], []).seq == 2999
            peak = tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()
    assert peak < path.stat().st_size / 4


@pytest.mark.parametrize("database", ["", "postgresql:///none?host={folder}"])
def test_it_needs_no_database_and_makes_none(worked, keep, tmp_path, database):
    data = tmp_path / "data"
    env = os.environ | {
        "BLOCKBOOK_DATA": str(data),
        "DATABASE_URL": database.format(folder=tmp_path),
        "DJANGO_SETTINGS_MODULE": "blockbook.settings",
    }
    manage = Path(__file__).parents[2] / "manage.py"
    words = [sys.executable, manage, "verify", "--file", keep(exported(worked))]
    done = subprocess.run(words, env=env, capture_output=True, text=True, check=False)
    assert (done.returncode, done.stderr) == (0, "")
    assert [*data.glob("*.sqlite3*"), *data.glob("signing-key")] == []
