"""Turns an upload's rows into lines. A monthly row may give two: a purchase and a top-up."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

import tsvd
from renewables import causes
from renewables.layouts import DAILY, SETTLEMENT
from renewables.models import Contract, Line, Plant, Stream
from renewables.selectors.registry import Registry, Term
from spreadsheets.columns import Row
from spreadsheets.columns.layouts import REQUIRED
from tsvd import Finding, Text
from tsvd.layouts.statement_amounts import COEFFICIENT_OUT_OF_RANGE, HIGHEST_COEFFICIENT

PRICE_COLUMNS = {
    Stream.DAILY.value: "index",
    Stream.PURCHASE.value: "index",
    Stream.TOP_UP.value: "top_up_price",
}
_PURCHASE, _TOP_UP = Text(en="the purchase", sk="výkup"), Text(en="the top-up", sk="doplatok")
_LIMITS = {"mwh": 10**6, **dict.fromkeys(("index", "limit_price", "top_up_price", "fee"), 10**5)}
# A key's column is used only if its value's column is filled in too.
_GOES_WITH = {"fee": "index", "coefficient": "top_up_price"}


@dataclass(frozen=True, slots=True)
class Entry:
    line: Line
    row: Row


def in_words(stream: str) -> Text:
    return _TOP_UP if stream == Stream.TOP_UP else _PURCHASE


def counts_as_daily(evaluation: str | None, first_date: date, last_date: date) -> bool:
    return evaluation == DAILY or (not evaluation and first_date == last_date)


def entries_of(row: Row, registry: Registry, findings: list[Finding], *, today: date) -> list[Entry]:
    """Return the lines that a row gives. A faulty row gives none, and its errors go to ``findings``."""
    values = row.values
    is_daily = counts_as_daily(values["evaluation"], values["first_date"], values["last_date"])
    plant = registry.plants.get(values["plant"])
    faults = [*_period_faults(row, is_daily=is_daily, today=today), *_value_faults(row, is_daily=is_daily)]
    if plant is None:
        faults.append(causes.UNKNOWN_PLANT.error(row.place("plant"), plant=values["plant"]))
    if faults or plant is None:
        findings += faults
        return []
    period = tsvd.Period.inclusive(values["first_date"], values["last_date"])
    findings += _warnings(row, plant, period)
    entries = []
    for stream in (Stream.DAILY,) if is_daily else (Stream.PURCHASE, Stream.TOP_UP):
        if values[PRICE_COLUMNS[stream]] is not None:
            terms = registry.terms_of(plant, stream, period)
            fault = _contract_fault(row, terms, stream, period)
            if fault and not values["mwh"] and (published := _published_term(plant, stream, period)):
                terms, fault = [published], None
            if fault:
                findings.append(fault)
            else:
                entries.append(Entry(_line(row, plant, terms[0].contract, stream, period), row))
    return entries


def _period_faults(row: Row, *, is_daily: bool, today: date) -> Iterator[Finding]:
    first, last, place = row.values["first_date"], row.values["last_date"], row.place("last_date")
    if not first <= last <= tsvd.Period.month_of(first).last_date:
        yield causes.NOT_IN_ONE_MONTH.error(place)
    elif is_daily and first != last:
        yield causes.NOT_ONE_DAY.error(place)
    elif last >= today:
        yield causes.NOT_OVER.error(place)


def _value_faults(row: Row, *, is_daily: bool) -> Iterator[Finding]:
    values = row.values
    given = {name for name, value in values.items() if value is not None}
    for name in given & _LIMITS.keys():
        if abs(values[name]) >= _LIMITS[name]:
            yield causes.TOO_LARGE.error(row.place(name), label=_label(name))
    if (values["coefficient"] or 0) > HIGHEST_COEFFICIENT:
        yield COEFFICIENT_OUT_OF_RANGE.error(row.place("coefficient"), value=values["coefficient"])
    if is_daily:
        needed = ["index"]
        for name in sorted(given & {"top_up_price", "fee"}):
            yield causes.NOT_DAILY.error(row.place(name), label=_label(name))
    else:
        needed = ["limit_price", *(["decision"] if "top_up_price" in given else [])]
        if given.isdisjoint(PRICE_COLUMNS.values()):
            yield causes.NO_PRICE.error(row.place("index"))
    yield from (REQUIRED.error(row.place(name), label=_label(name)) for name in needed if name not in given)


def _warnings(row: Row, plant: Plant, period: tsvd.Period) -> Iterator[Finding]:
    values = row.values
    # October has an extra hour, when summer time ends.
    if plant.power_kw and values["mwh"] * 1000 > plant.power_kw * (period.days * 24 + 1):
        yield causes.OVER_CAPACITY.warning(row.place("mwh"), mwh=values["mwh"], power=plant.power_kw)
    if values["mwh"] < 0:
        yield causes.NEGATIVE.warning(row.place("mwh"))
    if None not in (values["index"], values["limit_price"]) and values["index"] > values["limit_price"]:
        yield causes.OVER_LIMIT.warning(row.place("index"))
    for name, other in _GOES_WITH.items():
        if values[name] and values[other] is None:
            yield causes.NOT_USED.warning(row.place(name), label=_label(name), needs=_label(other))


def _published_term(plant: Plant, stream: str, period: tsvd.Period) -> Term | None:
    """Return the term of the line in force for exactly this period, if there is one.

    It lets a line be taken back even if its contract no longer covers those days.
    """
    days = {"start_date": period.start_date, "end_date": period.end_date}
    line = Line.unscoped.filter(plant=plant, stream=stream, retired_by=None, **days).first()
    return Term(period, line.contract) if line else None


def _contract_fault(row: Row, terms: list[Term], stream: str, period: tsvd.Period) -> Finding | None:
    place, values = row.place(PRICE_COLUMNS[stream]), {"plant": row.values["plant"], "period": period}
    if len(contracts := dict.fromkeys(each.contract for each in terms)) > 1:
        return causes.SEVERAL_CONTRACTS.error(place, contracts=", ".join(map(str, contracts)), **values)
    if [each.period for each in terms] != [period]:
        return causes.NO_CONTRACT.error(place, what=in_words(stream), **values)
    return None


def _line(row: Row, plant: Plant, contract: Contract, stream: Stream, period: tsvd.Period) -> Line:
    values, is_top_up = row.values, stream == Stream.TOP_UP
    price: Decimal = values[PRICE_COLUMNS[stream]]
    return Line(
        stream=stream.value,
        plant=plant,
        contract=contract,
        start_date=period.start_date,
        end_date=period.end_date,
        mwh=values["mwh"],
        price=price,
        amount=tsvd.line_amount(values["mwh"], price),
        limit_price=None if stream == Stream.DAILY else values["limit_price"],
        decision=values["decision"] if is_top_up else "",
        coefficient=values["coefficient"] if is_top_up else None,
        fee=(values["fee"] or None) if stream == Stream.PURCHASE else None,
    )


def _label(column: str) -> Text:
    return SETTLEMENT.column(column).label
