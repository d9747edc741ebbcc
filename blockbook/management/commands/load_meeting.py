from argparse import ArgumentParser
from datetime import date
from pathlib import Path
from typing import Any

import tomli_w
from django.core.management import CommandError
from django.utils.translation import gettext as _

from blockbook.editor import whole_lines
from blockbook.journal.new_lines import LineExists
from blockbook.management import base
from blockbook.text.wording import spoken
from blockbook.timetables.readers.files import on_disk
from blockbook.timetables.surveys import PROPOSES_KIND, PROPOSES_SYSTEM, Survey
from interlock.engine.description import DEFAULT_ZONE, KIND, SYSTEM


class Command(base.Command):
    help = "Create a line with its timetable from one file: XPLN, .fpl, GTFS or a sheet."

    def add_arguments(self, parser: ArgumentParser) -> None:
        add = parser.add_argument
        add("file", type=Path)
        add("--halts", default="", metavar="ID,ID", help="the stations that have no desk")
        add("--system", choices=list(SYSTEM.choices), default="", help=PROPOSES_SYSTEM)
        add("--kind", choices=list(KIND.choices), default="", help=PROPOSES_KIND)
        add("--date", type=date.fromisoformat, metavar="YYYY-MM-DD", help="default: today")
        add("--name", help="default: the name in the file, or else the file's name")
        add("--id", help="default: made from the name")
        add("--timezone", help=f"default: {DEFAULT_ZONE}")
        add("--preview", action="store_true", help="print the description, store nothing")

    def handle(self, *args: Any, file: Path, **options: Any) -> None:
        fields = {name: options[name] for name in ("id", "name", "kind", "timezone")}
        try:
            files = on_disk([file])
            proposed = Survey(files).line(options["halts"].split(","), options["system"], **fields)
            draft = whole_lines.timetable_for(proposed.description, files, options["date"])
        except OSError as error:
            raise CommandError(f"{file}: {error.strerror}") from None
        remarks = [spoken(remark) for remark in (*proposed.notes, *draft.warnings)]
        if draft.left_out:
            left_out = _("Trains left out, which call at fewer than two posts: %(number)s.")
            remarks.append(left_out % {"number": draft.left_out})
        words = {"number": len(draft.trains), "day": draft.day}
        if options["preview"]:
            # The remarks are comments, so that `load_line` takes the output as it is.
            remarks.append(_("Trains on %(day)s: %(number)s. Nothing is stored.") % words)
            self.say(tomli_w.dumps(proposed.description) + "".join(f"\n# {r}" for r in remarks))
            return
        base.migrate()
        try:
            line = whole_lines.open_with(proposed.description, draft, base.COMMAND_LINE)
        except LineExists as error:
            raise CommandError(f"{spoken(error.cause)} {_('Choose another with --id.')}") from None
        for remark in remarks:
            self.say(remark)
        names = {"name": line.name, "id": line.pk, "posts": ", ".join(line.layout.posts)}
        self.say(_("%(name)s is open as “%(id)s”, with the posts %(posts)s.") % names)
        self.say(_("Trains stored for %(day)s: %(number)s.") % words)
