"""Template tags and filters for showing a summary, and for the summary that holds a message."""

from django import template
from stdnum import iban

from summaries import einvoice, selectors, stored

register = template.Library()

register.simple_tag(selectors.place_of, name="place_in_summary")
register.filter("as_invoice", stored.from_json)
register.filter("missing_details", einvoice.missing_details)
register.filter("in_fours", iban.format)
