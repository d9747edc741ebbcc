from argparse import ArgumentParser
from collections.abc import Sequence
from datetime import date
from pathlib import Path
from typing import Any

from django.core.management import CommandError
from django.utils.translation import gettext as _

from blockbook.lines.clock import line_clock
from blockbook.management import base
from blockbook.text.wording import spoken
from blockbook.timetables import calendars, plan, seasons
from blockbook.timetables.days import MOST_DAYS, chosen_days, listed, read_weekdays
from blockbook.timetables.presenters import reading_on
from blockbook.timetables.readers.files import on_disk
from blockbook.timetables.readers.parsed_trains import Problems
from interlock import Layout


class Command(base.Command):
    help = "Import a day's or a season's timetable from GTFS, or from sheets in CSV, XLSX or ODS."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("line")
        parser.add_argument("files", nargs="+", type=Path, help="files, a zip, or a folder")
        parser.add_argument(
            "--date",
            type=date.fromisoformat,
            metavar="YYYY-MM-DD",
            help="default: the day on the line's clock",
        )
        parser.add_argument(
            "--until",
            type=date.fromisoformat,
            metavar="YYYY-MM-DD",
            help=f"the last day of a season, of at most {MOST_DAYS} days",
        )
        parser.add_argument(
            "--weekdays",
            action="append",
            metavar="6,7",
            help="only these days of the week, where Monday is 1",
        )
        parser.add_argument("--preview", action="store_true", help="list the trains, store nothing")

    def _list(self, layout: Layout, day: date, trains: Sequence[plan.Train]) -> None:
        for train in trains:
            calls = []
            for call in train.calls:
                times = (reading_on(layout, day, at) for at in (call.arrives, call.leaves))
                text = "-".join(dict.fromkeys(times))
                calls.append(f"{call.post} {text}" if call.stops else f"{call.post} ({text})")
            self.say(f"{train.number}: {', '.join(calls)}")

    def _remark_on(self, season: seasons.Season) -> None:
        if season.unmatched:
            names = ", ".join(season.unmatched)
            self.say(_("Stations that match no post: %(names)s.") % {"names": names})
        if season.left_out:
            left_out = _("Trains left out, which call at fewer than two posts: %(number)s.")
            self.say(left_out % {"number": season.left_out})
        if season.unused:
            self.say(_("Times that belong to no train"))
        for cell in season.unused:
            self.say(f"  {cell.place}: “{cell.text}”. {spoken(cell.why)}")
        for warning in season.warnings:
            self.say(spoken(warning))
        if season.skipped:
            skipped = _("Nothing runs on these days, so they are left as they are: %(days)s.")
            self.say(skipped % {"days": listed(season.skipped)})

    def handle(self, *args: Any, files: list[Path], preview: bool, **options: Any) -> None:
        base.migrate()
        line = base.line_named(options["line"])
        weekdays = read_weekdays(",".join(options["weekdays"] or ()))
        days = chosen_days(options["date"] or line_clock(line).date(), options["until"], weekdays)
        try:
            season = seasons.drafted(line.layout, on_disk(files), days, [f.name for f in files])
        except OSError as error:
            raise CommandError(f"{error.filename}: {error.strerror}") from None
        except Problems as error:
            raise CommandError("\n".join(map(spoken, error.causes))) from None
        replaced = plan.stored_among(line, season.days) if preview else seasons.store(line, season)
        for kind in calendars.previewed(season, line.layout.zone):
            words = {"number": kind.train_count, "day": listed(kind.days)}
            if preview:
                self._list(line.layout, kind.days[0], kind.trains)
                self.say(_("Trains on %(day)s: %(number)s. Nothing is stored.") % words)
            else:
                self.say(_("Trains stored for %(day)s: %(number)s.") % words)
        self._remark_on(season)
        if replaced:
            will = _("It will replace the timetable of %(days)s.")
            has = _("It has replaced the timetable of %(days)s.")
            self.say((will if preview else has) % {"days": listed(replaced)})
