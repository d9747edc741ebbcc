"""The instructor's tools: mishaps, the works train and the report on a trainee."""

from typing import Any

from django.db.models import QuerySet
from django.http import Http404
from django.urls import path
from django.utils import timezone
from django.utils.translation import gettext as _
from drf_spectacular.utils import OpenApiResponse, extend_schema, extend_schema_view
from rest_framework import serializers as s
from rest_framework.generics import ListAPIView
from rest_framework.request import Request
from rest_framework.response import Response

from api.problems import respond
from api.serializers import EntrySerializer, ProblemSerializer
from api.views.base import LineView
from api.views.bodies import invalid, valid_body, valid_query
from api.views.figures import FiguresSerializer, Seconds
from api.views.operations import KEY, KEY_REUSED
from blockbook.books.line_runs import RunChoice, run_numbered
from blockbook.inquiry.period import BadPeriod, period_of
from blockbook.journal.locks import locked
from blockbook.journal.presenters import entry_data
from blockbook.journal.receipts import Idempotency
from blockbook.lines.clock import line_clock
from blockbook.service.problems import PROBLEM_TYPE, problem
from blockbook.training import mishaps
from blockbook.training.clock import must_instruct
from blockbook.training.models import Mishap
from blockbook.training.report import MishapRow, report
from blockbook.training.works_train import must_send_works_trains, propose_works_train, why_no_track

KINDS = [*mishaps.TABLE, mishaps.BELL, mishaps.TELEPHONE, mishaps.CLOCK, mishaps.FAILED_TRAIN]
# These are the fields that each kind needs, and those that it may have as well.
OF_AN_INSTRUMENT = {"post"}, {"section"}
FIELDS: dict[str, tuple[set[str], set[str]]] = {
    mishaps.CLOCK: ({"post", "minutes"}, set()),
    mishaps.FAILED_TRAIN: ({"section"}, {"train"}),
}


class NewMishapSerializer(s.Serializer[Any]):
    kind = s.ChoiceField(KINDS, help_text="A row of the fault table, or one of the last four.")
    post = s.CharField(required=False, max_length=64, help_text="For every kind but `train`.")
    section = s.CharField(
        required=False,
        max_length=64,
        help_text="Not for `clock`. It may be left out when the post has one instrument.",
    )
    minutes = s.IntegerField(required=False, help_text="How fast a `clock` is. Negative is slow.")
    train = s.CharField(
        required=False, max_length=20, help_text="The `train` to fail. By default, the next in."
    )


class MishapSerializer(s.Serializer[Any]):
    id = s.IntegerField(source="mishap.id")
    kind = s.CharField(source="mishap.kind")
    name = s.CharField(help_text="In the reader's language.")
    post = s.CharField(source="mishap.post", allow_blank=True)
    section = s.CharField(source="mishap.section", allow_blank=True)
    train = s.CharField(source="mishap.train", allow_blank=True)
    minutes = s.IntegerField(source="mishap.minutes")
    stage = s.ChoiceField(Mishap.Stage.values, source="mishap.stage")
    armed_at = s.DateTimeField(source="mishap.armed_at", help_text="By the line's clock.")
    shown_at = s.DateTimeField(source="mishap.shown_at", allow_null=True)
    noticed_at = s.DateTimeField(source="mishap.noticed_at", allow_null=True)
    noticed_seq = s.IntegerField(source="mishap.noticed_seq", allow_null=True)
    noticed_after_seconds = Seconds(source="took", allow_null=True)
    past_its_moment = s.BooleanField(help_text="It was reported too late for its row's remedy.")
    left_to_a_robot = s.BooleanField()

    def to_representation(self, instance: MishapRow) -> Any:
        with timezone.override(instance.line.layout.zone):
            return super().to_representation(instance)


class TraineeQuery(s.Serializer[Any]):
    post = s.CharField(max_length=64)
    first = s.DateField(required=False, help_text="By default `last`, or else the line's day.")
    last = s.DateField(required=False, help_text="Included. By default the line's day.")
    run = s.IntegerField(required=False, help_text="By default, the latest run of these days.")


class TraineeReportSerializer(s.Serializer[Any]):
    post = s.CharField()
    run = s.IntegerField(help_text="Runs count from 1, and each fresh start begins another.")
    figures = FiguresSerializer()
    mishaps = MishapSerializer(many=True)


class WorksTrainSerializer(s.Serializer[Any]):
    post = s.CharField(help_text="Where the caller is now on duty.")
    section = s.CharField()
    entries = EntrySerializer(many=True)


class InstructorsView(LineView):
    def check_permissions(self, request: Request) -> None:
        super().check_permissions(request)
        must_instruct(self.rights, self.line.layout)

    def described(self, mishap: Mishap) -> Any:
        return MishapSerializer(MishapRow(mishap, self.line)).data


@extend_schema_view(get=extend_schema(summary="The mishaps that were sprung, and how they ended"))
class Mishaps(InstructorsView, ListAPIView[Any]):
    queryset = Mishap.objects.none()
    serializer_class = MishapSerializer
    cursor = "id"

    def get_queryset(self) -> QuerySet[Mishap]:
        mishaps.current(self.line)  # This brings the rows up to date with the journal.
        return self.line.mishaps.all()

    def paginate_queryset(self, queryset: Any) -> list[Any]:
        return [MishapRow(each, self.line) for each in super().paginate_queryset(queryset) or ()]

    @extend_schema(
        summary="Spring a fault, a wrong clock or a failed train",
        request=NewMishapSerializer,
        responses={201: MishapSerializer},
    )
    def post(self, request: Request, line: str) -> Response:
        asked = valid_body(request, NewMishapSerializer)
        kind, layout = asked.pop("kind"), self.line.layout
        needed, optional = FIELDS.get(kind, OF_AN_INSTRUMENT)
        if stray := asked.keys() - needed - optional:
            raise invalid(min(stray), _("This cannot be set here."))
        if kind not in FIELDS and "section" not in asked:
            here = [at.id for post, at in mishaps.instruments(layout) if post == asked.get("post")]
            if len(here) == 1:
                asked["section"] = here[0]
            elif here:
                needed = needed | {"section"}
        if missing := needed - asked.keys():
            raise invalid(min(missing), s.Field.default_error_messages["required"])
        if "section" in asked and asked["section"] not in layout.sections:
            raise invalid("section", _("The line has no such section."))
        if kind == mishaps.FAILED_TRAIN:
            train = asked.get("train", "").upper()
            sprung = mishaps.fail_train(self.line, self.rights, asked["section"], train)
        else:
            sprung = mishaps.spring(self.line, self.rights, kind=kind, **asked)
        return Response(self.described(sprung), 201)


class Withdraw(InstructorsView):
    @extend_schema(
        summary="Withdraw a mishap, unless it has ended", request=None, responses=MishapSerializer
    )
    def post(self, request: Request, line: str, mishap: int) -> Response:
        if not (found := self.line.mishaps.filter(pk=mishap)).exists():
            raise Http404(_("The line has no such mishap."))
        mishaps.withdraw(self.line, self.rights, mishap)
        return Response(self.described(found.get()))


class TraineeReport(InstructorsView):
    @extend_schema(
        summary="How the trainee at a post did. What a robot did there does not count",
        parameters=[TraineeQuery],
        responses=TraineeReportSerializer,
    )
    def get(self, request: Request, line: str) -> Response:
        asked, today = valid_query(request, TraineeQuery), line_clock(self.line).date()
        if (post := asked["post"]) not in self.line.layout.posts:
            raise invalid("post", _("The line has no post “%(post)s”.") % asked)
        try:
            period = period_of(
                asked.get("first", asked.get("last", today)), asked.get("last"), today
            )
            if "run" in asked:
                run = run_numbered(self.line, asked["run"])
            else:
                run = RunChoice.of(self.line, period.first, period.last, None).shown
            found = report(self.line, period, post, run)
        except BadPeriod as error:
            raise invalid("first", error) from None
        whole = {"post": post, "run": run.number, **vars(found)}
        return Response(TraineeReportSerializer(whole).data)


class WorksTrain(LineView):
    @extend_schema(
        summary="Sign on beside a free track, and propose to close it for a works train",
        description="For an administrator, or a signaller who is a person. A robot must agree.",
        parameters=[KEY],
        request=None,
        responses={
            201: WorksTrainSerializer,
            (409, PROBLEM_TYPE): OpenApiResponse(ProblemSerializer, "No track is free."),
            **KEY_REUSED,
        },
    )
    def post(self, request: Request, line: str) -> Response:
        must_send_works_trains(self.rights, self.line.layout)
        once = Idempotency.of(request.headers.get(KEY.name), [request.path])
        with locked(line) as held:
            entries = once.earlier(held, self.rights.actor) if once else None
            if entries is None:
                before = held.seq
                if not propose_works_train(held, self.rights):
                    return respond(problem(409, "no_free_track", why_no_track(held)))
                entries = list(held.entries.filter(seq__gt=before).order_by("seq"))
                if once:
                    once.keep(held, self.rights.actor, entries)
        made = [entry_data(entry, held.layout.zone) for entry in entries]
        closing = entries[-1]
        return Response({"post": closing.post, "section": closing.section, "entries": made}, 201)


routes = [
    path("mishaps/", Mishaps.as_view(), name="mishaps"),
    path("mishaps/<int:mishap>/withdraw/", Withdraw.as_view(), name="mishap-withdraw"),
    path("works-train/", WorksTrain.as_view(), name="works-train"),
    path("report/", TraineeReport.as_view(), name="training-report"),
]
