from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management import CommandError
from django.utils.translation import gettext as _

from blockbook.evidence.database_check import filed_lines, verify_checkpoints
from blockbook.evidence.file_check import verify_file
from blockbook.evidence.keys import fingerprint, own_public_key
from blockbook.evidence.progress import Progress
from blockbook.evidence.witnesses import Unusable, Witness, public_key, witnesses_from
from blockbook.journal.verification import Broken, verify
from blockbook.lines.models import Line
from blockbook.management import base


class Command(base.Command):
    help = (
        "Check each journal's hash chain and checkpoints, and the stored state, books and alerts "
        "against a replay. With --file, check an export instead, without a database."
    )

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("line", nargs="?", help="default: every line")
        parser.add_argument("--file", type=Path, metavar="EXPORT")
        parser.add_argument(
            "--public-key",
            action="append",
            metavar="KEY_OR_FILE",
            help="the key that must have signed; repeat it if the key has been changed",
        )
        parser.add_argument(
            "--checkpoint",
            action="append",
            type=Path,
            metavar="FILE",
            help="a checkpoint kept elsewhere, or a folder of them; may be repeated",
        )

    def handle(self, *args: Any, line: str | None, file: Path | None, **options: Any) -> None:
        if line and file:
            raise CommandError(_("Give a line or --file, not both."))
        try:
            keys = [public_key(given) for given in options["public_key"] or ()]
            brought = [w for path in options["checkpoint"] or () for w in witnesses_from(path)]
            for witness in brought:
                witness.must_be_signed_by(keys)
            if file:
                self._export(file, keys, brought)
            else:
                self._database(line, keys, brought)
        except Unusable as error:
            raise CommandError(str(error)) from None

    def _export(self, path: Path, keys: list[str], brought: list[Witness]) -> None:
        try:
            with path.open("rb") as file, Progress(self.stderr) as progress:
                closing = verify_file(file, keys, brought, progress)
        except OSError as error:
            raise CommandError(f"{path}: {error.strerror}") from None
        except Broken as error:
            raise CommandError(f"{path}: {error}") from None
        self._whole(closing.line, closing.seq, closing.head)
        words = {"time": closing.time, "key": fingerprint(closing.public_key)}
        self.say(_("Signed at %(time)s with the key whose fingerprint is %(key)s.") % words)
        if brought:
            self._agreeing(brought)
            return
        if not keys:
            self.say(
                _(
                    "Not checked: whose key that is. Anybody can rewrite a whole journal and sign "
                    "it with a key of their own. Give --public-key."
                )
            )
        self.say(
            _(
                "Not checked: whether the journal was rewritten or cut before it was exported. "
                "Give an earlier --checkpoint."
            )
        )

    def _database(self, line: str | None, keys: list[str], brought: list[Witness]) -> None:
        base.migrate()
        broken = []
        if line:
            lines = [base.line_named(line)]
        else:
            known = filed_lines() | {witness.checkpoint.line for witness in brought}
            lines = list(Line.objects.all())
            gone = _("%(line)s: it has checkpoints, but the database has no such line")
            broken = [gone % {"line": pk} for pk in sorted(known - {each.pk for each in lines})]
        for each in lines:
            its_own = [w for w in brought if line or w.checkpoint.line == each.pk]
            try:
                with Progress(self.stderr, each.seq) as progress:
                    replay = verify(each.pk, progress)
                agreeing = verify_checkpoints(each, keys, its_own)
            except (Broken, Unusable) as error:
                broken.append(f"{each.pk}: {error}")
                continue
            except Exception as error:  # Whatever is wrong with this line, the others are checked.
                cause = _("it cannot be read (%(error)r)") % {"error": error}
                broken.append(f"{each.pk}: {cause}")
                continue
            self._whole(each.pk, replay.seq, replay.head)
            if agreeing:
                self._agreeing(agreeing)
                signers = {witness.checkpoint.public_key for witness in agreeing}
                for key in sorted(signers - set(keys or [own_public_key()])):
                    words = _("Some are signed with a key that is not this server’s: %(key)s.")
                    self.say(words % {"key": fingerprint(key)})
        if broken:
            raise CommandError("\n".join(broken))
        if lines and not brought:
            note = _(
                "Not checked: a rewrite by somebody who can also change the data folder. "
                "Give a --checkpoint that was kept elsewhere."
            )
            self.stderr.write(note, style_func=str)

    def _whole(self, line: str, seq: int, head: str) -> None:
        words = {"line": line, "seq": seq, "head": head}
        self.say(_("%(line)s: whole up to entry %(seq)d, %(head)s") % words)

    def _agreeing(self, witnesses: list[Witness]) -> None:
        words = {"count": len(witnesses), "seq": max(w.checkpoint.seq for w in witnesses)}
        self.say(_("Checkpoints that agree: %(count)d, the latest at entry %(seq)d.") % words)
