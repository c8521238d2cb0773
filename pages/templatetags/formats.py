"""`pages.formats` as template filters. A missing value shows as nothing."""

from collections.abc import Callable
from typing import Any

from django import template

from pages import formats

register = template.Library()


def _register(formatter: Callable[[Any], str]) -> None:
    register.filter(formatter.__name__, lambda value: "" if value in (None, "") else formatter(value))


for _formatter in (
    formats.age,
    formats.currency,
    formats.day,
    formats.measure,
    formats.moment,
    formats.money,
    formats.number,
    formats.period,
    formats.place,
    formats.short_period,
    formats.six_places,
    formats.text,
    formats.unit,
):
    _register(_formatter)
