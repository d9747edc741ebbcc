from argparse import ArgumentParser
from datetime import date
from pathlib import Path
from typing import Any

from django.core.management import CommandError
from django.utils.translation import gettext as _

from blockbook.lines.clock import line_clock
from blockbook.management import base
from blockbook.text.wording import spoken
from blockbook.timetables import importer, plan
from blockbook.timetables.presenters import reading_on
from blockbook.timetables.readers.files import on_disk


class Command(base.Command):
    help = "Import a day's timetable from GTFS, or from sheets in CSV, XLSX or ODS."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("line")
        parser.add_argument("files", nargs="+", type=Path, help="files, a zip, or a folder")
        parser.add_argument(
            "--date",
            type=date.fromisoformat,
            metavar="YYYY-MM-DD",
            help="default: the day on the line's clock",
        )
        parser.add_argument("--preview", action="store_true", help="list the trains, store nothing")

    def handle(self, *args: Any, files: list[Path], preview: bool, **options: Any) -> None:
        base.migrate()
        line = base.line_named(options["line"])
        day = options["date"] or line_clock(line).date()
        try:
            draft = importer.draft_of(line.layout, on_disk(files), day, [f.name for f in files])
        except OSError as error:
            raise CommandError(f"{error.filename}: {error.strerror}") from None
        for train in draft.trains if preview else ():
            calls = []
            for call in train.calls:
                times = (reading_on(line.layout, day, at) for at in (call.arrives, call.leaves))
                calls.append(f"{call.post} {'-'.join(dict.fromkeys(times))}")
            self.say(f"{train.number}: {', '.join(calls)}")
        if draft.unmatched:
            names = ", ".join(draft.unmatched)
            self.say(_("Stations that match no post: %(names)s.") % {"names": names})
        if draft.left_out:
            left_out = _("Trains left out, which call at fewer than two posts: %(number)s.")
            self.say(left_out % {"number": draft.left_out})
        for warning in draft.warnings:
            self.say(spoken(warning))
        words = {"number": len(draft.trains), "day": day}
        if preview:
            self.say(_("Trains on %(day)s: %(number)s. Nothing is stored.") % words)
        else:
            plan.store(line, day, draft.trains, draft.source)
            self.say(_("Trains stored for %(day)s: %(number)s.") % words)
