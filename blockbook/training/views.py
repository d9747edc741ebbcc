from django.contrib import messages
from django.core.exceptions import BadRequest
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from blockbook.books.line_runs import RunChoice
from blockbook.inquiry.period import BadPeriod, period_of
from blockbook.journal.state import snapshot_of
from blockbook.lines.clock import line_clock
from blockbook.people.access import Visit, line_page
from blockbook.text.wording import spoken
from blockbook.training import failed_trains, mishaps
from blockbook.training.clock import RATES, must_instruct
from blockbook.training.clock_times import before_first_train
from blockbook.training.forms import ACTION_FORMS, DUTIES, ActionForm, FarBack, ReportForm
from blockbook.training.report import mishap_rows, report
from blockbook.training.robot_posts import NO_ROBOT, robots_on
from blockbook.training.works_train import must_send_works_trains, propose_works_train, why_no_track
from interlock import Malformed

LAST_ENDED = 5


def _perform(form: ActionForm) -> bool:
    if form.is_valid():
        try:
            form.do(form.cleaned_data)
        except Malformed as error:
            form.add_error(error.place if error.place in form.fields else None, spoken(error.cause))
    return not form.errors


@require_http_methods(["GET", "HEAD", "POST"])
@line_page
def instructor(request: HttpRequest, visit: Visit) -> HttpResponse:
    line, layout = visit.line, visit.line.layout
    must_instruct(visit.rights, layout)
    forms, failed = {name: action(visit) for name, action in ACTION_FORMS.items()}, None
    if request.method == "POST":
        if (action := ACTION_FORMS.get(request.POST.get("deed", ""))) is None:
            raise BadRequest
        try:
            if _perform(failed := action(visit, request.POST)):
                return redirect(f"{request.path}#{action.card}")
        except FarBack as far:
            query = {"time": far.time.astimezone(layout.zone).isoformat(), "set_back": "yes"}
            return redirect(reverse("fresh-start", args=[line.pk], query=query))
        forms[action.name] = failed
    state, robots = snapshot_of(line).state, robots_on(line)
    sprung = line.mishaps.order_by("-id")
    failing = {each.section for each in mishaps.current(line) if each.kind == mishaps.FAILED_TRAIN}
    context = {
        "line": line,
        "clock": (now := line_clock(line)),
        "day": now.date(),
        "rates": RATES,
        "first_train": (first := before_first_train(line)) and first.replace(tzinfo=None),
        "posts": [
            {
                "post": post,
                "on_duty": state.posts[post.id].on_duty,
                "duty": robots[post.id].duty if post.id in robots else NO_ROBOT,
            }
            for post in layout.posts.values()
        ],
        "duties": DUTIES,
        "has_instruments": bool(mishaps.instruments(layout)),
        "failable": [
            (section, layout.section_name(section), failed_trains.running(layout, state, section))
            for section in layout.sections
            if section not in failing
        ],
        "sprung": [
            *mishap_rows(line, sprung.filter(stage__in=mishaps.OPEN)),
            *mishap_rows(line, sprung.exclude(stage__in=mishaps.OPEN)[:LAST_ENDED]),
        ],
        "forms": forms,
        "failed": failed,
    }
    return render(request, "training/instructor.html", context, status=400 if failed else 200)


@require_POST
@line_page
def works_train(request: HttpRequest, visit: Visit) -> HttpResponse:
    line = visit.line
    must_send_works_trains(visit.rights, line.layout)
    if place := propose_works_train(line, visit.rights):
        post, section = place
        return redirect(f"{reverse('desk', args=[line.pk, post])}#{post}--{section}")
    messages.warning(request, why_no_track(line))
    return redirect("dashboard", line.pk)


@require_safe
@line_page
def trainee_report(request: HttpRequest, visit: Visit) -> HttpResponse:
    line, found, runs = visit.line, None, None
    must_instruct(visit.rights, line.layout)
    today, robots = line_clock(line).date(), robots_on(line)
    posts = snapshot_of(line).state.posts
    post = min(line.layout.posts, key=lambda post: (not posts[post].on_duty, post in robots))
    usual = {"post": post, "first": today, "last": today}
    form = ReportForm(usual | request.GET.dict(), line.layout)
    if form.is_valid():
        asked = form.cleaned_data
        try:
            period = period_of(asked["first"], asked["last"], today)
            runs = RunChoice.of(line, period.first, period.last, request.GET.get("run"))
            found = report(line, period, asked["post"], runs.shown)
        except BadPeriod as error:
            form.add_error(None, str(error))
    context = {"line": line, "form": form, "report": found, "run_choice": runs}
    return render(request, "training/report.html", context, status=200 if found else 400)
