from blockbook.live.feed import SCOPE_KEY
from tests.railway import new_line, new_person, work


def test_a_stream_carries_only_the_further_lines_that_the_person_may_read(client, line):
    person = new_person("reader", line, "viewer")
    person.appointments.create(line=new_line(id="open"), role="viewer")
    new_line(id="closed")
    client.force_login(person)
    scope, asked = {}, {"also": ["open", "closed", "none", "line", "open", "\0"]}
    client.get("/lines/line/live/", asked, **{"asgi.scope": scope})
    assert [feed.line.pk for feed in scope[SCOPE_KEY].companions] == ["open"]


def test_a_page_can_ask_what_it_missed(client, line):
    client.force_login(new_person("reader", line, "viewer"))
    offer = work(line, "p1", "A", train="7")

    def missed(after):
        return client.get("/lines/line/live/", {"missed": after})

    assert [(news["seq"], news["rings"]) for news in missed(0).json()] == [(offer.seq, 1)]
    assert missed(offer.seq).json() == missed(10**30).json() == []
    assert missed(-(10**30)).status_code == 200
    assert missed("x").status_code == 400
