"""Finds the tables that a set of migrations makes, which may differ from this release's models."""

from collections.abc import Iterable

from django.db.backends.base.base import BaseDatabaseWrapper
from django.db.migrations.loader import MigrationLoader
from django.db.migrations.recorder import MigrationRecorder
from django.db.models import Model
from django.utils.translation import gettext as _

from blockbook.backups.archive import Refused

Step = tuple[str, str]
Models = dict[str, type[Model]]


def applied(database: BaseDatabaseWrapper) -> list[Step]:
    return sorted(MigrationRecorder(database).applied_migrations())


def models_after(steps: Iterable[Step]) -> Models:
    """Returns every model with a table by its label, so that no list has to be maintained."""
    loader, steps = MigrationLoader(None), list(steps)
    if unknown := [step for step in steps if step not in loader.graph.nodes]:
        words = _("The migration %(name)s is unknown to this release. Use a later one.")
        raise Refused(words % {"name": ".".join(unknown[0])})
    state = loader.graph.make_state(nodes=steps, real_apps=loader.unmigrated_apps)
    return {
        model._meta.label_lower: model
        for model in state.apps.get_models(include_auto_created=True)
        if model._meta.managed and not model._meta.proxy
    }
