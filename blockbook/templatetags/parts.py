"""Marks the parts of a desk that are sent again when they change."""

from dataclasses import dataclass

from django import template
from django.template.base import FilterExpression, NodeList, Parser, Token

from blockbook.desk.part_inputs import INPUTS

register = template.Library()


@dataclass(eq=False)
class PartNode(template.Node):
    kind: str
    subjects: list[FilterExpression]
    nodelist: NodeList

    def render(self, context: template.Context) -> str:
        subjects = [subject.resolve(context) for subject in self.subjects]
        name = "/".join([self.kind, *(str(getattr(each, "id", each)) for each in subjects)])
        inputs = INPUTS[self.kind](subjects[0]) if self.kind in INPUTS else None
        html: str = context["parts"].add(name, inputs, lambda: self.nodelist.render(context))
        return html


@register.tag
def part(parser: Parser, token: Token) -> PartNode:
    """Every region of a desk must lie within a `{% part KIND SUBJECT… %}…{% endpart %}`."""
    _tag, kind, *subjects = token.split_contents()
    nodelist = parser.parse(("endpart",))
    parser.delete_first_token()
    return PartNode(kind, [parser.compile_filter(each) for each in subjects], nodelist)
