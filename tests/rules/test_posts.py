"""Who holds a post, and where a train number is."""

from interlock import Actor
from tests.rules.bench import Bench

EARLY, LATE = Actor("1", "Early turn"), Actor("2", "Late turn")


def test_one_person_holds_a_post():
    bench = Bench()
    bench.do("p1 sign_on", actor=EARLY)
    assert "Early turn is on duty" in str(bench.refusal("p1 sign_on", LATE).obstacle)
    assert bench.refuses("p1 sign_off", LATE) == "not_on_duty"
    bench.do("p1 sign_off", actor=EARLY)
    assert bench.do("p1 sign_on", actor=LATE).books == ("p1",)


def test_nobody_holds_both_ends_unless_the_desk_is_shared():
    bench = Bench()
    bench.do("p1 sign_on", actor=EARLY)
    assert bench.refuses("p2 sign_on", EARLY) == "holds_other_end"
    shared = Bench(shared_desk=True)
    shared.do("p1 sign_on", "p2 sign_on", actor=EARLY)
    assert shared.state.posts["p2"].on_duty == EARLY


def send(bench, section, sender, receiver):
    bench.given = f"train=7 section={section} complete=true"
    bench.do(f"{sender} A", f"{receiver} B", f"{sender} C", f"{receiver} Cz")


def test_a_train_passing_a_post_is_in_two_sections_without_an_alert():
    bench = Bench("charleroi-couvin")
    send(bench, "s1", "charleroi", "jamioulx")
    send(bench, "s2", "jamioulx", "ham")
    assert bench.open_alerts() == []


def test_one_number_in_sections_far_apart_is_an_alert_until_one_is_out():
    bench = Bench("charleroi-couvin")
    send(bench, "s1", "charleroi", "jamioulx")
    send(bench, "s3", "ham", "berzee")
    assert bench.open_alerts() == ["train_in_two_places"]
    bench.do("berzee D")
    assert bench.open_alerts() == []


def test_one_number_running_against_itself_is_an_alert():
    for section, sender, receiver in (("s1", "jamioulx", "charleroi"), ("s2", "ham", "jamioulx")):
        bench = Bench("charleroi-couvin")
        send(bench, "s1", "charleroi", "jamioulx")
        send(bench, section, sender, receiver)
        assert bench.open_alerts() == ["train_in_two_places"]


def test_somebody_who_went_without_signing_off_can_be_relieved():
    bench = Bench()
    assert bench.refuses("p1 relieve") == "post_not_held"
    bench.do("p1 sign_on", actor=EARLY)
    assert str(bench.do("p1 relieve").says) == "Early turn is relieved of Post 1."
    bench.do("p1 sign_on", actor=LATE)


def test_whoever_takes_over_must_acknowledge_how_things_stand_and_the_book_says_what():
    bench = Bench("frame")
    bench.do("p1 A train=7", "p2 B train=7", "p1 C train=7", "p1 report_fault part=lamp")
    bench.do("p1 open_works article=103 lever=25", "p1 report_bad_track km=3")
    bench.do("p2 stop_traffic reason=runaway", "p2 send_message form=free to=p1 text=Hi number=4")
    assert bench.refuses("p1 sign_on", EARLY) == "not_acknowledged"
    says = str(bench.do("p1 sign_on acknowledged=true", actor=EARLY).says)
    for matter in (
        "7 is under way",
        "fault",
        "29, 30: collar",
        "Bad track",
        "runaway",
        "message 4",
    ):
        assert matter in says
