from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, JsonResponse
from django.urls import URLPattern, URLResolver, include, path, re_path
from django.utils.translation import gettext as _
from django.views.decorators.csrf import csrf_exempt
from django.views.generic import RedirectView
from drf_spectacular.views import SpectacularAPIView, SpectacularSwaggerSplitView

from api.views import (
    alerts,
    books,
    export,
    faults,
    figures,
    fresh_start,
    hand_signals,
    inquiry,
    instructor,
    journal,
    lines,
    operations,
    people,
    proposals,
    register,
    timetable,
    timetable_days,
    tokens,
    training,
    webhooks,
)
from blockbook.service.problems import problem_response


@login_not_required
@csrf_exempt
def no_such_route(request: HttpRequest) -> JsonResponse:
    detail = _("There is no such route. Every route ends in a slash.")
    return problem_response(404, "not_found", detail)


app_name = "api"

of_a_line: list[URLPattern | URLResolver] = [
    path("", lines.OneLine.as_view(), name="line"),
    path("state/", inquiry.State.as_view(), name="state"),
    path("operations/", operations.Operations.as_view(), name="operations"),
    path("operations/batch/", operations.Batch.as_view(), name="batch"),
    path("journal/", journal.Journal.as_view(), name="journal"),
    path("journal/search/", inquiry.Search.as_view(), name="search"),
    path("events/", journal.Events.as_view(), name="events"),
    path("export/", export.Export.as_view(), name="export"),
    path("checkpoints/", export.Checkpoints.as_view(), name="checkpoints"),
    path("alerts/", alerts.Alerts.as_view(), name="alerts"),
    path("alerts/<int:alert>/acknowledge/", alerts.Acknowledge.as_view(), name="acknowledge"),
    path("clock/", training.Clock.as_view(), name="clock"),
    path("fresh-start/", fresh_start.FreshStart.as_view(), name="fresh-start"),
    path("robots/", training.Robots.as_view(), name="robots"),
    path("training/", include(instructor.routes)),
    path("people/", include(people.routes)),
    path("tokens/", include(tokens.routes)),
    path("figures/", figures.Figures.as_view(), name="figures"),
    path("webhooks/", include(webhooks.routes)),
    path("timetable/", timetable.Timetable.as_view(), name="timetable"),
    path("timetable/days/", include(timetable_days.routes)),
    path("faults/", faults.Faults.as_view(), name="faults"),
    path("books/register/", register.Register.as_view(), name="register"),
    path("posts/<slug:post>/books/block/", books.BlockBook.as_view(), name="block-book"),
    path("posts/<slug:post>/books/es427/", books.SafetyBook.as_view(), name="es427"),
    path("posts/<slug:post>/books/es460/", books.MessageBook.as_view(), name="es460"),
    path("posts/<slug:post>/books/orders/", books.OrderBook.as_view(), name="orders"),
]

urlpatterns = [
    path("", login_not_required(RedirectView.as_view(pattern_name="api:docs"))),
    path("docs/", SpectacularSwaggerSplitView.as_view(url_name="api:schema"), name="docs"),
    path("schema/", SpectacularAPIView.as_view(), name="schema"),
    path("lines/", lines.Lines.as_view(), name="lines"),
    path("lines/<slug:line>/", include(of_a_line)),
    path("proposals/line/", proposals.LineProposal.as_view(), name="line-proposal"),
    path("hand-signals/", include(hand_signals.routes)),
    re_path("", no_such_route),
]
