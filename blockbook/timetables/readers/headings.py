"""Recognises row and column headings in English, Dutch, French and German."""

import re
from functools import lru_cache

from blockbook.timetables.readers.parsed_trains import folded
from blockbook.timetables.readers.time_parsing import without_footnote

TRAIN, STATION, ARRIVAL, DEPARTURE, PASS = "train", "station", "arrival", "departure", "pass"
TIME, ORDER, STOPS, TRACK, DAYS, NAME = "time", "order", "stops", "track", "days", "name"
REMARK, TRAIN_REMARK, DIRECTION, SERVICE = "remark", "train remark", "direction", "service"
MEASURE, ENDS, OTHER = "measure", "ends", "other"

MARKS = frozenset({ARRIVAL, DEPARTURE, PASS, TRACK})
"""These words tell a station's rows, or a train's columns, apart."""
DETAILS = frozenset({TRACK, DAYS, NAME, REMARK, TRAIN_REMARK, ORDER, MEASURE, ENDS, OTHER})
"""What stands under or beside these words is neither a train's number nor its time."""

_WORDS = {
    TRAIN: "train trains train-no train-nr train-number train-id number no nr n° trein treinen "
    "treinnummer trein-nr nummer rit ritnummer numéro numéro-de-train numéro-du-train n°-train "
    "n°-de-train n°-du-train train-n° train-nº trip trip-id trip-short-name headcode "
    "reporting-number zug züge zugnummer zug-nr",
    STATION: "station stations station-name post posts posten stop stop-name stop-id place "
    "location halte haltes plaats stopplaats dienstregelpunt blokpost gare gares poste postes "
    "arrêt arrêts lieu bahnhof bahnhöfe bf bhf haltestelle betriebsstelle halt ort",
    ARRIVAL: "a arr arrival arrivals arrive arrives arrival-time arr-time aank aankomst "
    "aankomsttijd aankomstuur arrivée heure-d'arrivée an ank ankunft ankunftszeit",
    DEPARTURE: "d v dep departure departures depart departs departure-time dep-time vert vertr "
    "vertrek vertrektijd vertrekuur heure-de-départ ab abf abfahrt abfahrtszeit abfahrtzeit",
    PASS: "pass passes passing passing-time pass-time door doorkomst doorrit doorrijden passage "
    "durch durchfahrt",
    TIME: "time tijd tijdstip uur heure zeit uhrzeit",
    ORDER: "sequence stop-sequence seq order volgorde volgnummer ordre reihenfolge",
    STOPS: "stops stopt s'arrête hält",
    TRACK: "platform platforms plat plt pl track tracks spoor perron voie quai gleis gl bahnsteig",
    DAYS: "days day runs runs-on days-run running-days days-of-operation dagen dag rijdagen rijdt "
    "rijdt-op jours jour circule circulation jours-de-circulation tage tag verkehrstage verkehrt",
    NAME: "name train-name naam treinnaam nom nom-du-train zugname",
    REMARK: "note notes remark remarks comment comments opmerking opmerkingen remarque remarques "
    "bemerkung bemerkungen hinweis hinweise",
    TRAIN_REMARK: "train-remark train-remarks treinopmerking remarque-du-train zugbemerkung",
    DIRECTION: "down up down-trains up-trains outward return heen terug aller retour hin zurück",
    SERVICE: "service working dienst",
    MEASURE: "km pk kilometre kilometres kilometer miles mileage m-ch chains distance dist afstand "
    "entfernung run run-time running-time journey-time min mins minutes minuten rijtijd reistijd "
    "duration duur durée temps-de-parcours parcours fahrzeit fahrtzeit dauer",
    ENDS: "from to origin destination van naar bestemming origine vers von nach ziel",
    OTHER: "type soort route line lijn ligne linie strecke total totals totaal summe "
    "a/d a/v arr/dep an/ab "
    "class classe klasse category categorie gattung zuggattung loco locos loco-no locomotive "
    "engine engine-no loc locomotief lok tfz machine engin traction unit set stock materieel "
    "matériel driver guard crew machinist conducteur turn duty diagram omloop umlauf roulement "
    "forms formed-by next "
    "start end begin until einde tot début fin beginn ende bis opens closes "
    "sign-on sign-off coaches load weight length speed",
}
_MEANINGS = {folded(word): meaning for meaning, words in _WORDS.items() for word in words.split()}
_YES = frozenset({"yes", "y", "true", "1", "x", "ja", "j", "oui", "o", "stop", "stops"})
_NO = frozenset({"no", "n", "false", "0", "nee", "neen", "non", "nein", "pass", "passes"})


@lru_cache(maxsize=4096)
def meaning(text: str) -> str:
    """Returns "" for an unknown word. A hint in brackets, as in “Arrival (hh:mm)”, is ignored."""
    return _MEANINGS.get(folded(without_footnote(text.partition("(")[0] or text)), "")


def yes_or_no(text: str) -> bool | None:
    return True if folded(text) in _YES else False if folded(text) in _NO else None


def without_mark(label: str) -> tuple[str, str]:
    """Splits “Bray arr.” or “dep Bray” into the name and the mark's meaning."""
    words = re.sub(r"(?<=\S)\(", " (", label).split()
    if words[1:] and meaning(words[-1]) in MARKS:
        return " ".join(words[:-1]).rstrip(" ,-–:"), meaning(words[-1])
    if words[1:] and meaning(words[0]) in MARKS:
        return " ".join(words[1:]), meaning(words[0])
    return label, ""
