"""Recognises row and column headings in English, Dutch, French and German."""

from blockbook.timetables.readers.parsed_trains import folded

TRAIN, STATION, ARRIVAL, DEPARTURE = "train", "station", "arrival", "departure"
TIME, ORDER, OTHER = "time", "order", "other"

_WORDS = {
    TRAIN: "train trains train-no train-nr train-number train-id number no nr n° trein treinen "
    "treinnummer trein-nr nummer rit ritnummer numéro numéro-de-train numéro-du-train n°-train "
    "n°-de-train n°-du-train train-n° train-nº trip trip-id trip-short-name "
    "zug züge zugnummer zug-nr",
    STATION: "station stations station-name post posts posten stop stops stop-name stop-id place "
    "location halte haltes plaats stopplaats dienstregelpunt blokpost gare gares poste postes "
    "arrêt arrêts lieu bahnhof bahnhöfe bf betriebsstelle haltestelle ort",
    ARRIVAL: "a arr arrival arrivals arrive arrives arrival-time aank aankomst aankomsttijd "
    "aankomstuur arrivée heure-d'arrivée an ank ankunft ankunftszeit",
    DEPARTURE: "d v dep departure departures depart departs departure-time vert vertr vertrek "
    "vertrektijd vertrekuur heure-de-départ ab abf abfahrt abfahrtszeit",
    TIME: "time tijd tijdstip uur heure zeit uhrzeit",
    ORDER: "sequence stop-sequence seq order volgorde volgnummer ordre reihenfolge",
    OTHER: "km pk kilometre kilometer miles platform track spoor perron voie quai days dagen jours "
    "type soort route line lijn ligne service note notes remark remarks opmerking opmerkingen "
    "remarque remarques total totals totaal a/d a/v arr/dep "
    "gleis bahnsteig tage verkehrstage gattung zuggattung strecke linie bemerkung bemerkungen "
    "summe an/ab",
}
_MEANINGS = {folded(word): meaning for meaning, words in _WORDS.items() for word in words.split()}


def meaning(text: str) -> str:
    """Returns "" for an unknown word. A hint in brackets, as in “Arrival (hh:mm)”, is ignored."""
    return _MEANINGS.get(folded(text.partition("(")[0] or text), "")
