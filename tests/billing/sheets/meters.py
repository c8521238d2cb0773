"""A small operator's meters, and ways to read a sheet against them."""

from billing.sheets import read_states
from consumers.models import MeteringPoint
from portal.demo.parties import actor
from spreadsheets.importers import Upload
from tests.market import point
from tests.spreadsheets.books import workbook
from tests.tariffs.equipment import fit, register

JANUARY = {"month": "2026-01"}


def fit_meters():
    """Three meters with two rates, of which one also counts reactive energy, and one with a single rate."""
    plan = fit(
        register(1, "0450260", "VT", opening="17000"),
        register(1, "0450260", "NT", opening="4000"),
        register(3, "0450261", "VT", opening="38370", multiplier="2"),
        register(3, "0450261", "NT", opening="7814", multiplier="2"),
        register(3, "0450261", "JD", opening="404", multiplier="2", unit="kVArh"),
        register(5, "0770012", "VT", opening="99870", digits="5"),
        register(5, "0770012", "NT", opening="4100", digits="5"),
        register(7, "E-77", "JT", opening="500"),
    )
    assert not [finding for finding in plan.findings if finding.is_error]
    for serial, name in ((1, "Pekáreň"), (3, "Zváračská dielňa"), (5, "Sklad"), (7, "Vrátnica")):
        stored = MeteringPoint.unscoped.get(eic=point(serial))
        stored.name = name
        stored.save()


def read(*rows, options=JANUARY, data=None, name="a.xlsx", user="pds"):
    return read_states([Upload(name, data or workbook(*rows))], options, actor=actor(user))


def meanings(sheet):
    return [column["meaning"] for column in sheet.summary["layouts"][0]["columns"]]


def states(sheet):
    return [
        (state.meter or state.eic or state.name, state.register, f"{state.day:%d.%m.}", str(state.value))
        for state in sheet.states
    ]


def found(sheet):
    return [(finding.severity, finding.cause, finding.place.cell) for finding in sheet.findings]
