"""Measures what each short cut of the write path saves, by putting the ORM in its place.

It is run as a script, in the installation's environment. The cases take turns in a shuffled order,
and so meet the same noise.
"""

import json
import sys
from contextlib import nullcontext
from itertools import count, islice
from random import Random
from statistics import median
from time import perf_counter
from unittest.mock import patch

import django

from benchmarks.client import trains

ROUNDS, SINGLES, BATCH = 25, 18, 300


def _made(model, names, row):
    fields = (model._meta.get_field(name).attname for name in names)
    return model(**dict(zip(fields, row, strict=True)))


def _insert(model, names, rows):
    if rows:
        model.objects.bulk_create(_made(model, names, row) for row in rows)


def _insert_one(model, names, row):
    return model.objects.bulk_create([_made(model, names, row)])[0].pk


def _put(model, key, names, row):
    made = [_made(model, key + names, row)]
    model.objects.bulk_create(made, update_conflicts=True, unique_fields=key, update_fields=names)


def _unprepared():
    from blockbook.journal import locks, receipts

    def usual(module, name):
        build = getattr(module, name).__wrapped__
        return patch.object(module, name, lambda *values: list(build(*values)))

    return [usual(locks, "_once_free"), usual(receipts, "_receipt")]


def _cases():
    from blockbook.db import statements

    def without(**usual):
        return [patch.multiple(statements, **usual)]

    return {
        "all short cuts": [],
        "without prepared": _unprepared(),
        "without insert": without(insert=_insert),
        "without insert_one": without(insert_one=_insert_one),
        "without put": without(put=_put),
        "without update": without(update=lambda row, *names: row.save(update_fields=names)),
        "without together": without(together=nullcontext),
        "without COPY": without(COPY_FROM=10**9),
    }


def times():
    from blockbook.journal.receipts import Idempotency
    from blockbook.journal.writer import enter
    from blockbook.people.models import Token
    from blockbook.people.rights import rights_on

    rights, operations, keys = rights_on("line", Token.objects.get()), trains(), count()

    def timed(calls, size, patches):
        for each in patches:
            each.start()
        began = perf_counter()
        for _ in range(calls):
            once = Idempotency(str(next(keys)), "")
            assert not enter("line", rights, list(islice(operations, size)), once=once).refusal
        took = perf_counter() - began
        patch.stopall()
        return took

    figures = {}
    for kind, load in (("single", (SINGLES, 1)), ("batch", (1, BATCH))):
        cases = _cases()
        orders = (Random(seed).sample(list(cases), len(cases)) for seed in range(ROUNDS))
        rounds = [{name: timed(*load, cases[name]) for name in order} for order in orders]
        for name in list(cases)[1:]:
            ratio = median(each[name] / each["all short cuts"] for each in rounds)
            figures[f"{kind}, {name}, % more time"] = round(100 * (ratio - 1))
    return figures


def measure(postgres):
    from benchmarks.servers import Installation

    with Installation(postgres) as site:
        site.new_line(server := site.serve(), "line")
        server.kill()
        return json.loads(site.python("-m", __name__))


if __name__ == "__main__":
    django.setup()
    json.dump(times(), sys.stdout)
