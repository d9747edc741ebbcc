"""Reads a list of people as it is pasted: from a spreadsheet, an address line, or typed by hand."""

import csv
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from difflib import get_close_matches
from functools import cache
from unicodedata import category, normalize

from django.conf import settings
from django.core.exceptions import ValidationError
from django.core.validators import validate_email
from django.utils import translation
from django.utils.translation import gettext as _

from blockbook.people.models import ROLES

LONGEST_NAME, LONGEST_ADDRESS = 100, 254
_HEADINGS = {
    "first": "firstname givenname voornaam prénom prenom vorname",
    "name": "name fullname lastname surname familyname naam volledigenaam achternaam familienaam "
    "nom nomcomplet nomdefamille nachname familienname vollständigername",
    "email": "email emailaddress mail emailadres mailadres courriel adresseemail emailadresse",
    "role": "role roles rol rollen rôle rôles rolle functie fonction funktion",
}
_COLUMN = {word: column for column, words in _HEADINGS.items() for word in words.split()}
_LEAD = re.compile(r"^ *(?:[-*•–] +|\d{1,3}[.)] +|(?:to|cc|bcc|aan|an|à|cci) ?:\s*)", re.I)
_IN_ADDRESS = r"""[^\s<>()\[\],;:"]"""
# Starting only at the beginning of a word keeps the search linear.
_ADDRESS = re.compile(rf"(?:mailto:)?(?<!{_IN_ADDRESS})({_IN_ADDRESS}*@{_IN_ADDRESS}*)")
_QUOTED_CELL = re.compile(r'(?<![^\t;,\n])"(?:[^"\t]|"")*"(?![^\t;,\r\n])')
_INVISIBLE = ("Cc", "Cf", "Cs")
_BETWEEN_ROLES = re.compile(r"[,;/+&]| (?:and|en|et|und) ")


@dataclass
class Listed:
    line: int
    name: str = ""
    email: str = ""
    roles: set[str] = field(default_factory=set)
    problems: list[str] = field(default_factory=list)


def folded(text: str) -> str:
    return re.sub(r"[\W_]", "", text.casefold())


@cache
def _roles() -> dict[str, str]:
    """Maps the name of each role, in every language, to the role."""
    names = {role: role for role in ROLES} | {"admin": "administrator", "fdl": "signaller"}
    for language, _name in settings.LANGUAGES:
        with translation.override(language):
            names |= {folded(str(label)): role for role, label in ROLES.items()}
    return names


def _roles_in(cell: str) -> set[str] | None:
    words = [folded(word) for word in _BETWEEN_ROLES.split(cell) if folded(word)]
    return {_roles()[w] for w in words} if all(w in _roles() for w in words) else None


def _no_role(cell: str) -> str:
    words = {"text": cell[:LONGEST_NAME], "roles": ", ".join(map(str, ROLES.values()))}
    return _("“%(text)s” is not a role. The roles are: %(roles)s.") % words


def _cells(text: str, separator: str) -> list[str]:
    cells = next(csv.reader([text], delimiter=separator, skipinitialspace=True), [])
    return [" ".join(cell.split()) for cell in cells]


def _separator(text: str) -> str:
    bare = re.sub(r'"[^"]*"', "", text)
    return next((each for each in "\t;" if each in bare), ",")


def _name(text: str) -> str:
    """Turns “Peeters, An” round, as address books write it."""
    last, comma, first = text.strip(" '\"<>,;:").partition(",")
    return " ".join((f"{first} {last}" if comma else last).split())


def _take_address(person: Listed, cell: str) -> str:
    """Returns what is left of the cell."""
    if found := _ADDRESS.search(cell):
        person.email = person.email or found[1].strip("'.")
    return re.sub(r"[<(\[]\s*[>)\]]", "", _ADDRESS.sub("", cell))


def _under_headings(number: int, cells: list[str], columns: list[str]) -> Listed:
    person, row = Listed(number), list(zip(columns, cells, strict=False))
    parts = [cell for part in ("first", "name") for column, cell in row if column == part]
    person.name = _name(_take_address(person, " ".join(parts)))
    for column, cell in row:
        if column == "email" and cell:
            _take_address(person, cell)
            person.email = person.email or cell
        elif column == "role":
            person.roles |= (roles := _roles_in(cell)) or set()
            person.problems += [_no_role(cell)] if roles is None else []
    return person


def _by_content(number: int, cells: list[str], separator: str) -> Listed:
    person, texts = Listed(number), list[str]()
    for cell in cells:
        for part in re.split(r" [-–] |: |[()]", _take_address(person, cell)):
            if not any(map(str.isalpha, part)):
                continue  # A row's number or a telephone number is of no use here.
            if texts and (roles := _roles_in(part)):
                person.roles |= roles
            else:
                texts.append(part.strip())
    if len(texts) > 1 and (roles := _roles_in(texts[0])):
        person.roles |= roles
        del texts[0]
    misspelt = len(texts) > 1 and get_close_matches(folded(texts[1]), _roles(), cutoff=0.8)
    if len(texts) > 1 and len(cells) > 1 and not misspelt:
        # A name in two cells has a first name or a surname of one word. Anything else is a role.
        if separator == "," and (" " not in texts[0] or texts[0][0].islower()):
            texts[:2] = [f"{texts[1]} {texts[0]}"]
        elif " " not in texts[0]:
            texts[:2] = [f"{texts[0]} {texts[1]}"]
    person.name = _name(texts[0]) if texts else ""
    person.problems += map(_no_role, texts[1:])
    return person


def _people_on(number: int, text: str, *, alone: bool) -> Iterator[Listed]:
    """`alone` says that the list has no other line, so that its commas may well part people."""
    separator = _separator(text)
    cells = [cell for cell in _cells(text, separator) if cell]
    addresses = {address.casefold() for address in _ADDRESS.findall(text)}
    if len(addresses) > 1 and separator != "\t":
        waiting: list[str] = []
        for cell in cells:
            waiting.append(cell)
            if len({*_ADDRESS.findall(cell)}) > 1:
                yield from (Listed(number, email=each) for each in _ADDRESS.findall(cell))
                waiting = []
            elif "@" in cell or separator == ";":
                yield _by_content(number, waiting, separator)
                waiting = []
        yield from (_by_content(number, [cell], separator) for cell in waiting)
    elif alone and separator != "\t" and not addresses and not any(map(_roles_in, cells)):
        yield from (_by_content(number, [cell], separator) for cell in cells)
    else:
        yield _by_content(number, cells, separator)


def _check(person: Listed) -> Listed:
    if len(person.name) > LONGEST_NAME:
        person.problems.append(
            _("A name has at most %(most)d characters.") % {"most": LONGEST_NAME}
        )
    try:
        if person.email:
            validate_email(person.email if len(person.email) <= LONGEST_ADDRESS else "")
    except ValidationError:
        words = {"text": person.email[:LONGEST_NAME]}
        person.problems.append(_("“%(text)s” is not an e-mail address.") % words)
    if not (person.name or person.email):
        person.problems.append(_("There is no name."))
    return person


def read_list(text: str) -> list[Listed]:
    """Never raises: each person carries their own problems, so that all are shown at once."""
    rows = []
    # A spreadsheet puts quotes around a cell that has a line break in it.
    text = _QUOTED_CELL.sub(lambda cell: " ".join(cell[0].split()), normalize("NFC", text))
    for number, row in enumerate(text.splitlines(), 1):
        # Copied text brings invisible marks along. Some scripts need the two joiners.
        row = "".join(c for c in row if c in "\t\u200c\u200d" or category(c) not in _INVISIBLE)
        if any(map(str.isalnum, row)) and not re.fullmatch(r"sep=.|[^@]*:\s*", row):
            rows.append((number, _LEAD.sub("", row)))
    # A title may stand above the headings.
    for place, (_number, row) in enumerate(rows[:3]):
        separator = _separator(row)
        columns = [_COLUMN.get(folded(cell), "") for cell in _cells(row, separator)]
        if {"first", "name", "email"} & {*columns} and "@" not in row:
            # A sheet of one column has no separators, so a comma there is part of the name.
            separator = separator if len(columns) > 1 else "\t"
            below = ((n, _cells(each, separator)) for n, each in rows[place + 1 :])
            return [_check(_under_headings(n, cells, columns)) for n, cells in below]
    return [_check(each) for n, row in rows for each in _people_on(n, row, alone=len(rows) == 1)]
