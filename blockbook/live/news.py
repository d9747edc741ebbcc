"""What a page is told of an entry: enough to ring its bell, and to know whether to look again."""

from blockbook.journal.models import Entry
from interlock import Layout
from interlock.engine.catalogue import POST_STEPS, declaration_for


def news_of(layout: Layout, entry: Entry, own: bool) -> dict[str, object]:
    """`at` has the posts that hear it, `near` those whose desks may show it, or None for all."""
    # The layout follows a change, so an entry just before one may name what has gone.
    placed = entry.op in POST_STEPS or entry.section in layout.sections
    heard = placed and not entry.record.refused
    rings = declaration_for(layout, entry.op, entry.section).rings if heard else 0
    told = {entry.post, str(entry.record.event.facts.get("to_post", entry.post))}
    if placed and entry.op not in POST_STEPS:
        told |= {*layout.sections[entry.section].posts}
    event = entry.record.event
    told |= {*event.books, *event.by_bell} & layout.posts.keys()
    alerted = {each.section for each in event.alerts} | {each.section for each in event.settles}
    near = None
    # An alert that is on no section shows on every desk.
    if placed and alerted <= layout.sections.keys():
        near = _with_neighbours(layout, told.union(*(layout.sections[s].posts for s in alerted)))
    return {
        "post": entry.post,
        "section": entry.section,
        "train": entry.train,
        "rings": rings,
        "at": sorted(told - {entry.post} if own else told),
        "near": near and sorted(near),
    }


def _with_neighbours(layout: Layout, posts: set[str]) -> set[str]:
    """What happens at a post can alter what is due on any of its sections."""
    return posts.union(*(s.posts for s in layout.sections.values() if posts & {*s.posts}))
