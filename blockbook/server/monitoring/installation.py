"""Reads the installation's metrics from the database at each scrape, so entries pay nothing."""

import threading
from collections import Counter
from collections.abc import Iterator

from django.db.models import Count
from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily, Metric
from prometheus_client.registry import Collector

from blockbook.alerts.kinds import KINDS
from blockbook.alerts.models import Alert
from blockbook.background.standing import standings
from blockbook.journal.models import Entry
from blockbook.journal.record import REFUSED
from blockbook.lines.models import Line
from blockbook.webhooks.models import Endpoint


class Installation(Collector):
    def __init__(self) -> None:
        self.counting = threading.Lock()
        self.heads: dict[str, int] | None = None
        self.outcomes = Counter(accepted=0, refused=0)

    def collect(self) -> Iterator[Metric]:
        yield self._entries()
        yield self._alerts()
        yield from self._jobs()
        backlogs = Endpoint.objects.filter(active=True).with_backlog().values_list("waiting")  # type: ignore[misc]
        yield GaugeMetricFamily(
            "blockbook_webhook_backlog",
            "Messages yet to be sent to active endpoints.",
            sum(waiting for (waiting,) in backlogs),
        )

    def _entries(self) -> Metric:
        """Counts only what is new since the last scrape, so that a long journal costs no more."""
        family = CounterMetricFamily(
            "blockbook_entries", "Entries since this server's first scrape.", labels=["outcome"]
        )
        with self.counting:
            heads = dict(Line.objects.values_list("pk", "seq"))
            before = heads if self.heads is None else self.heads
            new: Counter[str] = Counter()
            for line, head in heads.items():
                if head > (last := before.get(line, 0)):
                    entries = Entry.objects.filter(line=line, seq__gt=last, seq__lte=head)
                    refused = entries.filter(outcome=REFUSED).count()
                    new.update(refused=refused, accepted=head - last - refused)
            self.heads = heads
            self.outcomes.update(new)
            for outcome, count in self.outcomes.items():
                family.add_metric([outcome], count)
        return family

    def _jobs(self) -> Iterator[Metric]:
        last = GaugeMetricFamily(
            "blockbook_job_last_run_timestamp_seconds", "When a job last ended.", labels=["name"]
        )
        overdue = GaugeMetricFamily("blockbook_job_overdue", "1 if it is overdue.", labels=["name"])
        for each in standings():
            overdue.add_metric([each.job.name], int(each.overdue))
            if last_run := each.last_run:
                last.add_metric([each.job.name], last_run.timestamp())
        yield from (last, overdue)

    def _alerts(self) -> Metric:
        family = GaugeMetricFamily("blockbook_open_alerts", "Open alerts.", labels=["kind"])
        counts = dict(Alert.objects.open().order_by().values_list("kind").annotate(Count("id")))
        for kind in KINDS:
            family.add_metric([kind], counts.get(kind, 0))
        return family
