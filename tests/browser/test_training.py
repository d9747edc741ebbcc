"""A trainee deals with a failed train, and a newcomer sends a works train, against robots."""

import re
from datetime import timedelta

from blockbook.demo.morning import open_demo_line
from blockbook.lines.clock import line_clock
from blockbook.lines.models import Line
from blockbook.training import robots
from blockbook.training.clock import set_clock
from tests.railway import INSTRUCTOR, new_person
from tests.training.test_robots import minute, run, staffed, train


def test_an_instructor_fails_a_train_and_the_trainee_at_the_far_end_has_it_drawn_back(browse):
    line = staffed("telephone", train("7", p1=0, p2=7))
    run(-1, 0)
    set_clock(line, INSTRUCTOR, time=minute(1), paused=True)
    instructor = browse(new_person("master", line, "supervisor"), "/lines/line/training/").live()
    trainee = browse(new_person("pupil", line, "signaller"), "/lines/line/posts/p2/", phone=True)
    trainee.tap("Take over this post")
    instructor.tap("Train 7, now inside")
    trainee.sees("The driver of train 7 telephones")
    assert trainee.fits_its_screen()
    trainee.tap("Report it out, tail signal seen")
    trainee.sees("Train 7 is not in sight")
    trainee.tap("The train comes back")
    trainee.sees("the agreement of Post 1 is awaited", ".lane")
    run(3)
    instructor.sees(re.compile("Noticed after 2"))
    run(11)
    trainee.tap("The track is clear: reopen it")
    trainee.sees("Due at Post 1: Agree: the track is clear")
    run(13)
    trainee.sees("Post 1 has offered train 7.")


def test_a_newcomer_sends_a_works_train_out_from_the_demos_dashboard(browse):
    def robots_answer():
        line = Line.objects.get()
        robots.work(line, at=line_clock(line))

    set_clock(open_demo_line(timedelta(minutes=2)), INSTRUCTOR, paused=True)
    visitor = browse(new_person("visitor", is_admin=True), "/lines/demo/dashboard/")
    visitor.tap("Send out a works train")
    visitor.sees("Closing the track is proposed")
    robots_answer()
    visitor.sees("Give the works train a number")
    visitor.ready("Admit the works train")
    visitor.page.keyboard.type("W1")
    visitor.page.keyboard.press("Enter")
    visitor.sees("Inside: W1.")
    visitor.tap("It is back")
    visitor.tap("The track is clear: reopen it")
    visitor.sees("Agree: the track is clear", ".lane")
    robots_answer()
    visitor.sees("is clear, and open again", ".book")
