import pytest
from django.core.management import CommandError

from blockbook.people.models import Person, Token
from tests.railway import PASSWORD


def test_a_token_is_printed_last_then_listed_until_it_is_revoked(run, line):
    secret = run("token", "panel", "--role", "signaller", "--line", "line", "--post", "p1")[-1]
    assert Token.opened_by(secret).posts == ["p1"]
    assert run("token", "--list")[0].endswith("panel  signaller  line p1")
    run("token", "panel", "--revoke")
    assert Token.opened_by(secret) is None
    assert run("token", "--list") == []


def test_a_person_is_added_and_changed(run, line):
    run("person", "early", "--line", "line", "--role", "signaller", typed=PASSWORD + "\r\n")
    said = run("person", "Early", "--name", "Early Turn", "--line", "line", "--role", "officer")
    assert said == ["Early Turn: officer (line)"]
    run("person", "early", "--no-active")
    person = Person.objects.get()
    assert person.check_password(PASSWORD)
    assert (person.is_active, person.is_admin) == (False, False)


@pytest.mark.parametrize(
    ("words", "typed", "cause"),
    [
        ("token --admin", "", "a name"),
        ("token panel --revoke", "", "No token"),
        ("token panel --role signaller", "", "needs a line"),
        ("token panel --read-only --line lime", "", "Did you mean “line”"),
        ("person early", "", "too short"),
        ("person early --role viewer", PASSWORD, "Add --line"),
        ("person a/b", PASSWORD, "valid username"),
    ],
)
def test_a_wrong_command_says_why_and_stores_nothing(run, line, words, typed, cause):
    with pytest.raises(CommandError, match=cause):
        run(*words.split(), typed=typed)
    assert not Token.objects.exists()
    assert not Person.objects.exists()
