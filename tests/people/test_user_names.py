import pytest
from django.contrib.auth import authenticate
from django.core.exceptions import ValidationError
from django.core.management import call_command

from blockbook.people.models import Person
from tests.railway import PASSWORD, new_person


@pytest.mark.parametrize(("name", "typed"), [("Émile", "émile"), ("łucja", "Łucja")])
def test_case_makes_no_difference_beyond_ascii(db, rf, monkeypatch, name, typed):
    monkeypatch.setattr("blockbook.management.base.migrate", lambda: None)
    person = new_person(name)
    assert authenticate(rf.post("/"), username=typed, password=PASSWORD) == person
    call_command("person", typed, name="Renamed")
    assert Person.objects.get().name == "Renamed"


def test_another_letter_is_another_user_name(db):
    new_person("Émile")
    with pytest.raises(Person.DoesNotExist):
        Person.objects.get_by_natural_key("èmile")


def test_a_user_name_that_differs_only_in_case_is_taken(db):
    first = new_person("Émile")
    first.full_clean()
    with pytest.raises(ValidationError, match="already has this user name") as refused:
        Person(username="émile", password="!").full_clean()
    assert len(refused.value.messages) == 1
