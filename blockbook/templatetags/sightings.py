from django import template

from blockbook.desk.sightings import sighting

register = template.Library()
register.simple_tag(sighting)
