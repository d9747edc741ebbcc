"""The calculators and tables belong to no line, so any signed-in user may open them."""

from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import render
from django.utils.translation import gettext
from django.views.decorators.http import require_safe

from blockbook.hand_signals import forms
from blockbook.hand_signals.drawing import plan_drawn
from blockbook.hand_signals.presenters import code_shown, vehicle_shown
from blockbook.text.wording import spoken
from interlock.hand_signals.covering import cover
from interlock.hand_signals.distances import approach_board, time_interval
from interlock.hand_signals.lookup import IN_DOUBT, look_up
from interlock.hand_signals.vehicles import VEHICLES


def _submitted(request: HttpRequest, field: str) -> QueryDict | None:
    return request.GET if field in request.GET else None


@require_safe
def covering(request: HttpRequest) -> HttpResponse:
    form = forms.CoverForm(_submitted(request, "km"), label_suffix="")
    plan = form.calculate(cover)
    context = {"form": form, "plan": plan and plan_drawn(plan)}
    return render(request, "hand_signals/covering.html", context)


@require_safe
def distances(request: HttpRequest) -> HttpResponse:
    board_form = forms.BoardForm(_submitted(request, "speed"), label_suffix="")
    interval_form = forms.IntervalForm(_submitted(request, "minutes"), label_suffix="")
    board, advice = board_form.calculate(approach_board), interval_form.calculate(time_interval)
    context = {
        "board_form": board_form,
        "interval_form": interval_form,
        "board": board and {"metres": board.metres, "rule": spoken(board.rule)},
        "advice": advice
        and {"signal": advice.signal, "says": spoken(advice.says), "rule": spoken(advice.rule)},
    }
    return render(request, "hand_signals/distances.html", context)


@require_safe
def head_and_tail(request: HttpRequest) -> HttpResponse:
    context = {"vehicles": [vehicle_shown(vehicle) for vehicle in VEHICLES]}
    return render(request, "hand_signals/head_and_tail.html", context)


@require_safe
def codes(request: HttpRequest) -> HttpResponse:
    form = forms.CodeForm(request.GET, label_suffix="")
    tables = form.calculate(lambda q="": look_up(q, gettext)) or []
    found = [code_shown(table, code) for table in tables for code in table.codes]
    context = {"form": form, "codes": found, "in_doubt": spoken(IN_DOUBT)}
    return render(request, "hand_signals/codes.html", context)
