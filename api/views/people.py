"""Keeps a line's people and their roles, through the same forms as the pages."""

from typing import Any

from django.core.exceptions import NON_FIELD_ERRORS, PermissionDenied
from django.db import IntegrityError, transaction
from django.db.models import Prefetch, QuerySet
from django.forms import BaseForm
from django.http import Http404
from django.urls import path
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema, extend_schema_field, extend_schema_view
from rest_framework import serializers as s
from rest_framework.generics import ListAPIView
from rest_framework.request import Request
from rest_framework.response import Response

from api.views.base import caller_of
from api.views.bodies import invalid, valid_body
from api.views.webhooks import AdministratorsView
from blockbook.people import staff
from blockbook.people.accounts import locked_as_administrator, may_alter
from blockbook.people.models import ROLES, Person
from blockbook.people.staff_forms import NewPersonForm, PersonForm


def _roles(**options: Any) -> s.ListField:
    return s.ListField(child=s.ChoiceField(list(ROLES)), help_text="On this line.", **options)


class PersonSerializer(s.Serializer[Any]):
    id = s.IntegerField()
    username = s.CharField()
    name = s.CharField(allow_blank=True)
    email = s.SerializerMethodField(help_text="Null if the caller may not alter this account.")
    roles = s.SerializerMethodField()
    is_active = s.BooleanField(help_text="False for somebody who may no longer sign in.")
    is_admin = s.BooleanField(help_text="True for an administrator of every line.")
    has_password = s.BooleanField(source="has_usable_password")

    def get_email(self, person: Person) -> str | None:
        return person.email if may_alter(self.context["caller"], person) else None

    @extend_schema_field(_roles())
    def get_roles(self, person: Person) -> list[str]:
        return [appointment.role for appointment in vars(person)["here"]]


class NewPersonSerializer(s.Serializer[Any]):
    username = s.CharField(max_length=60)
    name = s.CharField(max_length=100, required=False, allow_blank=True)
    email = s.CharField(max_length=254, required=False, allow_blank=True)
    roles = _roles(allow_empty=False)


class PersonChangeSerializer(s.Serializer[Any]):
    name = s.CharField(max_length=100, required=False, allow_blank=True)
    email = s.CharField(max_length=254, required=False, allow_blank=True)
    roles = _roles(required=False)
    is_active = s.BooleanField(required=False)
    is_admin = s.BooleanField(required=False, help_text="No token may change this.")


def _check(form: BaseForm) -> None:
    for field, causes in form.errors.items():
        # The constraint on a user name's spelling belongs to no field of the form.
        raise invalid("username" if field == NON_FIELD_ERRORS else field, causes[0])


class PeopleView(AdministratorsView):
    queryset = Person.objects.none()
    serializer_class = PersonSerializer

    def get_serializer_context(self) -> dict[str, Any]:
        making_schema = getattr(self, "swagger_fake_view", False)
        return {} if making_schema else {"caller": caller_of(self.request)}

    def get_queryset(self) -> QuerySet[Person]:
        here = Prefetch("appointments", self.line.appointments.order_by("role"), to_attr="here")
        return staff.people_of(self.line, caller_of(self.request)).prefetch_related(here)

    def person(self, pk: int) -> Person:
        if found := self.get_queryset().filter(pk=pk).first():
            return found
        raise Http404(_("The line has no such person."))


@extend_schema_view(get=extend_schema(summary="The line's people, with their roles"))
class People(PeopleView, ListAPIView[Any]):
    cursor = "id"

    @extend_schema(
        summary="Make an account, with roles on this line",
        description="It has no password. The link to choose one is made on the person's page.",
        request=NewPersonSerializer,
        responses={201: PersonSerializer},
    )
    def post(self, request: Request, line: str) -> Response:
        _check(form := NewPersonForm(valid_body(request, NewPersonSerializer)))
        try:
            with transaction.atomic():
                added = staff.add_person(form, self.line)
        except IntegrityError:  # A retry has overtaken the first request.
            raise invalid("username", _("Somebody already has this user name.")) from None
        return Response(self.get_serializer(self.person(added.pk)).data, 201)


class OnePerson(PeopleView):
    @extend_schema(
        summary="Change a person's roles on this line, or their account",
        description="What is left out stays as it is.",
        request=PersonChangeSerializer,
        responses=PersonSerializer,
    )
    def patch(self, request: Request, line: str, person_id: int) -> Response:
        found, asked = self.person(person_id), valid_body(request, PersonChangeSerializer)
        with locked_as_administrator(caller_of(request), self.line, found.pk) as (acting, locked):
            held = PersonForm(None, acting, locked, self.line).initial
            form = PersonForm({**held, **asked}, acting, locked, self.line)
            # The form would drop these in silence, and the caller would think them changed.
            if barred := asked.keys() - form.fields.keys():
                cause = _("You may not change “%(field)s” of this person.")
                raise PermissionDenied(cause % {"field": min(barred)})
            _check(form)
            staff.change_person(form, self.line, acting)
            # Taking away the last role may take the person off the caller's list.
            vars(locked)["here"] = locked.appointments.filter(line=self.line).order_by("role")
            return Response(self.get_serializer(locked).data)


routes = [
    path("", People.as_view(), name="people"),
    path("<int:person_id>/", OnePerson.as_view(), name="person"),
]
