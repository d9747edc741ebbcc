"""Marks the parts of a desk that are sent again when they change."""

from dataclasses import dataclass
from typing import Self

from django import template
from django.template.base import FilterExpression, NodeList, Parser, Token

from blockbook.desk.part_inputs import INPUTS, ROW_INPUTS
from blockbook.desk.parts import Parts

register = template.Library()


@dataclass(eq=False)
class _Marked(template.Node):
    kind: str
    subjects: list[FilterExpression]
    nodelist: NodeList

    @classmethod
    def parsed(cls, parser: Parser, token: Token) -> Self:
        tag, kind, *subjects = token.split_contents()
        nodelist = parser.parse((f"end{tag}",))
        parser.delete_first_token()
        return cls(kind, [parser.compile_filter(each) for each in subjects], nodelist)


class PartNode(_Marked):
    def render(self, context: template.Context) -> str:
        subjects = [subject.resolve(context) for subject in self.subjects]
        name = "/".join(
            [self.kind, *(each if isinstance(each, str) else each.id for each in subjects)]
        )
        inputs = INPUTS[self.kind](*subjects) if self.kind in INPUTS else None
        html: str = context["parts"].add(name, inputs, lambda: self.nodelist.render(context))
        return html


@register.tag
def part(parser: Parser, token: Token) -> PartNode:
    """Every region of a desk must lie within a `{% part KIND SUBJECT… %}…{% endpart %}`."""
    return PartNode.parsed(parser, token)


class RowNode(_Marked):
    def render(self, context: template.Context) -> str:
        if not isinstance(parts := context.get("parts"), Parts):
            return self.nodelist.render(context)
        inputs = ROW_INPUTS[self.kind](*(subject.resolve(context) for subject in self.subjects))
        return parts.row((self.kind, inputs), lambda: self.nodelist.render(context))


@register.tag
def row(parser: Parser, token: Token) -> RowNode:
    """A desk renders `{% row KIND SUBJECT… %}…{% endrow %}` only once for the same inputs."""
    return RowNode.parsed(parser, token)
