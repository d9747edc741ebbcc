"""Markdown tables of the works: by article, by kind, and the checks of an order."""

from blockbook.manual.tables import table
from interlock.post.frame.kinds import ARTICLES, CHECKS, KINDS, Article, On, Put
from interlock.post.frame.protection import device_word

LEVERS = {
    On.ITSELF: "its own lever",
    On.SIGNALS: "the signal levers concerned",
    On.SIGNALS_AND_ROUTES: "the signal and route levers concerned",
    On.ROUTES: "the route levers concerned, or else the signal levers",
    On.DISTANTS: "the distant signal levers concerned",
    On.FLANK: "the flank points named",
    On.KEY: "the auxiliary key",
}


def _kinds_of(article: Article) -> str:
    by_kind: dict[str, list[str]] = {}
    for lever, kind in article.kinds.items():
        by_kind.setdefault(kind.format("near or far"), []).append(lever or "equipment")
    return "<br>".join(f"{', '.join(levers)}: *{kind}*" for kind, levers in by_kind.items())


def _reminders_of(article: Article) -> str:
    changed = (f"for “{usual}” read “{own}”" for usual, own in article.instead.items())
    return "<br>".join((*article.reminders, *changed))


def articles() -> str:
    rows = ((n, a.title, _kinds_of(a), _reminders_of(a)) for n, a in ARTICLES.items())
    return table(("art.", "work", "on what: kind", "further reminders"), rows)


def _protection(put: Put) -> str:
    on, how = put
    parts = [f"{LEVERS[on]}: {device_word(how)}"]
    for when, needed in (("before a movement", how.before), ("afterwards", how.after)):
        if needed:
            parts.append(f"{when} the {how.by} checks {', '.join(f'`{c}`' for c in needed)}")
    return "; ".join(parts)


def kinds() -> str:
    rows = (
        (
            f"*{name}*",
            kind.work,
            "<br>".join(map(_protection, kind.puts)),
            "for each train" if kind.exchange else "",
            "<br>".join(kind.reminders),
        )
        for name, kind in KINDS.items()
    )
    return table(("kind", "work", "protection", "E.S. 460 exchange", "reminders"), rows)


def checks() -> str:
    return table(("check", "what is ticked off"), ((f"`{n}`", text) for n, text in CHECKS.items()))
