from dataclasses import dataclass
from typing import Any

from django.core.files.uploadedfile import UploadedFile
from django.utils.translation import ngettext

from blockbook.editor.draft import Draft, draft_of, joined_by_telephone
from blockbook.lines.files import LARGEST, read_description
from blockbook.timetables.line_proposals import propose
from interlock import read_layout


@dataclass(frozen=True)
class UploadedDraft:
    draft: Draft
    name: str
    about: str = ""


def from_description(file: "UploadedFile[Any]") -> list[UploadedDraft]:
    description = read_description(file.read(LARGEST + 1))
    layout = read_layout(description)
    draft = draft_of(layout, str(description.get("id") or ""))
    if not description.get("kind"):
        del draft.values["kind"]  # The default is live, which nobody should get unasked.
    return [UploadedDraft(draft, layout.name)]


def from_feed(file: "UploadedFile[Any]") -> list[UploadedDraft]:
    starts = []
    for route in propose(file.name or "", file.read()):
        posts = ngettext("%(posts)s post", "%(posts)s posts", len(route.posts))
        trains = ngettext("%(trains)s train", "%(trains)s trains", route.trains)
        about = f"{posts} · {trains}" % {"posts": len(route.posts), "trains": route.trains}
        starts.append(
            UploadedDraft(joined_by_telephone(route.name, route.posts), route.name, about)
        )
    return starts
