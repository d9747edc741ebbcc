import pytest

from blockbook.journal.verification import Broken, rebuild, verify
from tests.api.calls import Api, bearer, problem
from tests.printing.files import BOOKS, pages, rows
from tests.railway import new_person, work

DAY = "2024-06-01"
PAGE = f"{BOOKS}block/?date={DAY}"


def remark(line):
    return work(line, "p1", "remark", text="Fog.", time=f"{DAY}T08:00")


def test_it_signs_what_the_supervisor_saw_and_no_more(line, client):
    client.force_login(new_person("station-master", line, "supervisor"))
    slip = remark(line)
    remark(line)
    seen = client.get(PAGE).context["signing"].initial
    remark(line)
    client.post(PAGE, seen)
    client.post(PAGE, seen)
    assert line.entries.filter(op="countersign").count() == 1
    work(line, "p1", "correction", entry=slip.seq, text="Mist.")
    for text in (client.get(PAGE).text, *pages(client.get(f"{PAGE}&format=pdf"))):
        assert "Countersigned by Station Master on" in text
        assert "including no. 2 (journal entry 2). It does not cover 2 later entries." in text
    signers = [row["Countersigned by"] for row in rows(client.get(f"{PAGE}&format=csv"))]
    assert signers == ["", "Station Master", ""]
    assert "Countersigned by" not in client.get(f"{BOOKS}es427/?date={DAY}").text
    assert "Countersigned by" not in client.get(f"{BOOKS}block/?date=2024-06-02").text


def test_without_a_book_it_signs_them_all_but_never_past_itself(line):
    work(line, "p1", "countersign", date=DAY, up_to=99)
    for book in ("block", "es427", "es460", "orders"):
        page = pages(Api(bearer()).get(f"{BOOKS}{book}/?format=pdf"))[0]
        assert "up to journal entry 0." in page


def test_a_corrected_signature_covers_nothing(line):
    remark(line)
    signed = work(line, "p1", "countersign", date=DAY)
    work(line, "p1", "correction", entry=signed.seq, text="The wrong day.")
    api = Api(bearer())
    assert rows(api.get(f"{PAGE}&format=csv"))[0]["Countersigned by"] == ""
    assert "The wrong day." in pages(api.get(f"{PAGE}&format=pdf"))[0]


def test_only_a_supervisor_signs_and_only_a_day_that_has_begun(live_line, cast, client):
    page, form = PAGE.replace("/line/", "/live/"), {"date": DAY, "up_to": 0, "key": "k"}
    client.force_login(cast.signaller_1)
    assert "Countersign this page" not in client.get(page).text
    assert client.post(page, form).status_code == 403
    client.force_login(cast.supervisor)
    assert "Countersign this page" in client.get(page).text
    assert "Countersign this page" not in client.get(page.replace("2024", "2999")).text
    assert "lies ahead" in client.post(page, form | {"date": "2999-01-01"}, follow=True).text
    asked = {"op": "countersign", "post": "p1", "date": "2999-01-01"}
    refused = Api(person=cast.supervisor).post("/lines/live/operations/", asked)
    assert problem(refused, 409)["code"] == "day_ahead"
    assert not live_line.signatures.exists()


def test_verify_finds_a_signature_moved_to_another_day(line):
    work(line, "p1", "countersign", date=DAY)
    line.signatures.update(day="2024-06-02")
    with pytest.raises(Broken, match="countersignatures"):
        verify(line.pk)
    rebuild(line.pk)
    verify(line.pk)
