from django import template

from portal.demo.sample_sheet import first_month_for

register = template.Library()
register.filter("has_sample_sheet", lambda actor, month: first_month_for(actor, month) is not None)
