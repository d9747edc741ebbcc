import pytest
from django.contrib.auth import authenticate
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
