from collections.abc import Callable

from django.core.exceptions import BadRequest
from django.forms import Form
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods, require_POST

from blockbook.hall_clocks import stop_requests, switches
from blockbook.hall_clocks.forms import DismissalForm, FollowForm, ServeForm, StopRequestForm
from blockbook.hall_clocks.models import LONGEST_NAME, LONGEST_REASON, FollowedClock, ServedClock
from blockbook.lines.clock import line_clock
from blockbook.people.access import Visit, line_page
from blockbook.text.wording import spoken
from blockbook.training.clock import must_instruct, set_by_hand
from interlock import Malformed


def _perform(form: Form, action: Callable[..., None]) -> bool:
    if form.is_valid():
        try:
            action(**form.cleaned_data)
        except Malformed as error:
            form.add_error(error.place, spoken(error.cause))
    return not form.errors


@require_http_methods(["GET", "HEAD", "POST"])
@line_page
def hall_clock(request: HttpRequest, visit: Visit) -> HttpResponse:
    line, rights, deed = visit.line, visit.rights, request.POST.get("deed")
    must_instruct(rights, line.layout)
    followed = FollowedClock.objects.filter(line=line)
    served = ServedClock.objects.filter(line=line).first()
    follow = FollowForm(
        request.POST if deed == "follow" else None,
        initial=dict(followed.values(*FollowForm.base_fields).first() or {}),
    )
    serve = ServeForm(
        request.POST if deed == "serve" else None,
        initial={"name": served.name if served else line.name[:LONGEST_NAME]},
        prefix="serve",
    )

    def start_following(source: str, name: str, url: str, hall_network: bool) -> None:
        switches.check_following(source, name, url, hall_network)
        switches.follow(line, rights, source, name, url, hall_network)

    if request.method == "POST":
        match deed:
            case "follow":
                _perform(follow, start_following)
            case "serve":
                _perform(serve, lambda name: switches.serve(line, rights, name))
            case "stop_following":
                switches.stop_following(line, rights)
            case "stop_serving":
                switches.stop_serving(line, rights)
            case _:
                raise BadRequest
        if not (follow.errors or serve.errors):
            return redirect("hall-clock", line.pk)
    context = {"line": line, "clock": line_clock(line), "served": served}
    context |= {"follow": follow, "serve": serve}
    status = 400 if request.method == "POST" else 200
    return render(request, "hall_clocks/page.html", context, status=status)


def _refusal(words: str) -> HttpResponse:
    return HttpResponse(words, content_type="text/plain; charset=utf-8", status=400)


@require_POST
@line_page
def ask_to_stop(request: HttpRequest, visit: Visit) -> HttpResponse:
    stop_requests.must_operate(visit.rights, visit.line.layout)
    if not (form := StopRequestForm(request.POST)).is_valid():
        words = _("Give a reason, in at most %(most)d characters.")
        return _refusal(words % {"most": LONGEST_REASON})
    if visit.line.clock_paused:
        return _refusal(_("The clock is already stopped."))
    stop_requests.ask(visit.line, visit.rights, form.cleaned_data["reason"])
    return HttpResponse(status=204)


@require_POST
@line_page
def answer(request: HttpRequest, visit: Visit) -> HttpResponse:
    must_instruct(visit.rights, visit.line.layout)
    if "stop" in request.POST:
        try:
            set_by_hand(visit.line, visit.rights, paused=True)
        except Malformed as error:
            return _refusal(spoken(error.cause))
    elif (form := DismissalForm(request.POST)).is_valid():
        stop_requests.dismiss(visit.line, visit.rights, [form.cleaned_data["dismiss"]])
    else:
        raise BadRequest
    return HttpResponse(status=204)
