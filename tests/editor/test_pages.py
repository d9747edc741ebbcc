import json
import tomllib

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from blockbook.lines.models import Line
from blockbook.people.models import Person
from interlock import read_layout
from tests.railway import LINES, description, new_line, work

NEW, EDIT = "/new-line/", "/lines/line/edit/"


@pytest.fixture
def admin(client, db):
    person = Person.objects.create(username="admin", name="Admin", is_admin=True)
    client.force_login(person, "django.contrib.auth.backends.ModelBackend")
    return person


class Editor:
    def __init__(self, client, path):
        self.client, self.path = client, path
        page = client.get(path).context
        self.draft, self.version = page["given"]["draft"], page.get("version") or ""

    def named(self, line, *posts):
        self.draft["values"]["name"] = line
        self.draft["values"].setdefault("kind", "training")
        for post, name in zip(self.draft["posts"], posts, strict=False):
            post["values"]["name"] = name
        return self

    def send(self, **more):
        return self.client.post(self.path, {"draft": json.dumps(self.draft), **more}).json()

    def save(self):
        return self.send(save="", version=self.version)


def upload(client, kind, name, raw):
    return client.post(NEW, {kind: SimpleUploadedFile(name, raw)}).json()


@pytest.mark.parametrize(
    ("names", "ids"),
    [
        (("Vallée", "Liège–Nord", "'t Hof"), ("vallee", "liege-nord", "t-hof")),
        (("Линия", "Север", "Юг"), ("line", "post", "post-2")),
        (("x" * 100, "y" * 100, "y" * 99), ("x" * 58, "y" * 58, "y" * 58 + "-2")),
    ],
)
def test_names_are_enough_and_give_the_ids(client, admin, names, ids):
    assert Editor(client, NEW).named(*names).save() == {"saved": f"/lines/{ids[0]}/"}
    layout = Line.objects.get().layout
    assert tuple(layout.posts) == ids[1:]
    assert [s.system for s in layout.sections.values()] == ["telephone"]


@pytest.mark.parametrize("kind", ["live", "training", "meeting"])
def test_no_kind_is_chosen_for_you(client, admin, kind):
    editor = Editor(client, NEW)
    assert "kind" not in editor.draft["values"]
    del editor.named("Valley", "North", "South").draft["values"]["kind"]
    assert editor.save()["fault"]["field"] == "kind"
    editor.draft["values"]["kind"] = kind
    editor.save()
    assert Line.objects.get().layout.kind == kind


def test_a_draft_is_drawn_before_it_is_whole_and_nothing_is_stored(client, admin):
    assert "&lt;b&gt;North" in Editor(client, NEW).named("", "<b>North").send()["drawing"]
    assert not Line.objects.exists()


def lever(**values):
    return [{"key": "l", "values": {"id": "1", "kind": "signal", **values}}]


@pytest.mark.parametrize(
    ("spoil", "key", "field"),
    [
        (lambda d: d["values"].update(name=" "), "line", "name"),
        (lambda d: d["values"].update(timezone="Mars"), "line", "timezone"),
        (lambda d: d["values"].update(seal_hours="0"), "line", "seal_hours"),
        (lambda d: d["posts"][1]["values"].update(name=""), "post/1", "name"),
        (lambda d: d["posts"][1]["values"].update(km="far"), "post/1", "km"),
        (lambda d: d["posts"][1]["values"].update(km="1e999"), "post/1", "km"),
        (lambda d: d["sections"][0]["values"].update(system="ns-1"), "section/0", "track"),
        (lambda d: d["sections"][0].update(posts=["post/0"] * 2), "section/0", "posts[1]"),
        (lambda d: d["sections"].clear(), "line", "sections"),
        (lambda d: d["posts"][0].update(levers=lever(normal="9")), "l", "normal"),
        (lambda d: d["posts"][0].update(levers=lever(reverse="1")), "l", "reverse"),
        (lambda d: d["posts"][0].update(levers=lever(normal="2", reverse="2")), "l", "normal"),
        (lambda d: d["posts"][0].update(levers=lever(works="gone:end")), "l", "works"),
        (lambda d: d.update(posts=7), "line", ""),
    ],
)
def test_a_fault_names_its_field(client, admin, spoil, key, field):
    editor = Editor(client, NEW).named("Valley", "North", "South")
    spoil(editor.draft)
    fault = editor.save()["fault"]
    assert (fault["key"], fault["field"]) == (key, field)
    assert not Line.objects.exists()


def test_a_name_that_is_taken_is_refused(client, admin, line):
    assert Editor(client, NEW).named("Line", "A", "B").save()["fault"]["field"] == "name"


@pytest.mark.parametrize("name", ["frame", "station", "ns-2-split", "ns-3-bridge"])
def test_upload_editor_and_download_keep_a_description(client, admin, name):
    editor = Editor(client, NEW)
    raw = (LINES / f"{name}.toml").read_bytes()
    editor.draft = upload(client, "description", "a.toml", raw)["starts"][0]["draft"]
    address = editor.named("Kept").save()["saved"]
    downloaded = tomllib.loads(client.get(f"{address}description.toml").text)
    assert read_layout(downloaded) == read_layout(
        {"kind": "training"} | description(name) | {"name": "Kept"}
    )


@pytest.mark.parametrize("kind", ["description", "feed"])
def test_a_wrong_file_is_refused_at_the_upload(client, admin, kind):
    assert upload(client, kind, "a.zip", b"posts = [")["fault"]["field"] == "file"


def test_a_renamed_post_keeps_its_id_and_the_change_is_one_entry(client, admin, line):
    assert "saved" in Editor(client, EDIT).save()
    assert line.entries.count() == 1
    assert "saved" in Editor(client, EDIT).named("Valley", "North").save()
    assert Line.objects.get().layout.posts["p1"].name == "North"
    assert line.entries.count() == 2


def test_a_new_post_does_not_inherit_the_books_of_a_former_one(client, admin, line):
    editor = Editor(client, EDIT).named("Valley", "P1")
    editor.draft["posts"][0]["id"] = ""
    editor.save()
    assert list(Line.objects.get().layout.posts) == ["p1-2", "p2"]


def test_the_second_of_two_editors_is_refused_until_they_insist(client, admin, line):
    first, second = Editor(client, EDIT).named("First"), Editor(client, EDIT).named("Second")
    first.save()
    second.version = second.save()["version"]
    assert Line.objects.get().name == "First"
    second.save()
    assert Line.objects.get().name == "Second"


def test_a_section_with_a_train_is_not_changed(client, admin):
    line = new_line("telephone")
    editor = Editor(client, EDIT)
    work(line, "p1", "A", train="12")
    editor.draft["sections"][0]["values"]["track"] = "double"
    assert "at rest" in editor.save()["fault"]["cause"]


def test_a_copy_is_a_training_line_with_the_same_layout(client, admin, live_line):
    Editor(client, "/lines/live/copy/").save()
    copy = Line.objects.exclude(pk="live").get().layout
    assert copy.training
    assert (copy.posts, copy.sections) == (live_line.layout.posts, live_line.layout.sections)


@pytest.mark.parametrize(("role", "editing"), [("supervisor", 403), ("administrator", 200)])
def test_who_may_create_and_change(client, admin, line, role, editing):
    Person.objects.update(is_admin=False)
    admin.appointments.create(line=line, role=role)
    for path in (NEW, "/lines/line/copy/"):
        assert client.get(path).status_code == client.post(path).status_code == 403
    assert client.get(EDIT).status_code == editing
    assert (EDIT in client.get("/lines/line/").text) == (editing == 200)


def test_the_guide_leads_from_an_empty_installation_to_the_first_train(client, admin):
    assert NEW in client.get("/").text
    line = new_line("telephone")
    assert "What next?" in client.get("/lines/line/").text
    work(line, "p1", "A", train="12")
    assert "What next?" not in client.get("/lines/line/").text


def test_a_timetable_gives_the_posts(client, admin):
    sheet = b"Station;1;3\nNorth;8:00;9:00\nMill;8:10;9:10\nSouth;8:20;9:20\n"
    (start,) = upload(client, "feed", "trains.csv", sheet)["starts"]
    assert start["about"] == "3 posts · 2 trains"
    editor = Editor(client, NEW)
    editor.draft = start["draft"]
    editor.draft["values"]["kind"] = "training"
    assert editor.save() == {"saved": "/lines/north-south/"}
    assert list(Line.objects.get().layout.sections) == ["north-mill", "mill-south"]
