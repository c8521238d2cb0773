"""Which columns of a clerk's own sheet are read, and as what."""

from datetime import date

import pytest

from billing.sheets.headers import Heading
from portal.demo.parties import actor
from tests.billing.sheets.meters import found, meanings, read, states
from tests.market import point

pytestmark = pytest.mark.usefixtures("meters")

VT, NT, JD = "state:VT", "state:NT", "state:JD"

SHEETS = {
    "the template": (
        [
            ("Číslo elektromera", "Dátum odpočtu", "VT", "NT", "JD"),
            ("0450260", "31.1.2026", 17927, 4283, None),
        ],
        ["meter", "day", VT, NT, JD],
    ),
    "a caretaker's, with a title": (
        [
            ("Odpočty elektromerov, január 2026",),
            (),
            ("P.č.", "Výr. č. elektromeru", "Odpísané dňa", "Stav VT", "Stav NT", "Jalová dodávka", "Pozn."),
            (1, "0450260", "31.1.2026", 17927, 4283),
            (2, "0450261", "31.1.2026", 41985, 9437, 414),
        ],
        ["", "meter", "day", VT, NT, JD, ""],
    ),
    "previous states, consumption and money beside the closing states": (
        [
            ("Merač", "Predch. stav VT", "Stav VT", "Spotreba VT", "Násobiteľ", "Suma €"),
            ("0450260", 17000, 17927, 927, 1, 18000),
        ],
        ["meter", "", VT, "", "", ""],
    ),
    "two rows of headers": (
        [
            ("Elektromer", "Počiatočný stav", None, "Konečný stav", None, "Spotreba", None),
            (None, "VT", "NT", "VT", "NT", "VT", "NT"),
            ("0450260", 17000, 4000, 17927, 4283, 927, 283),
        ],
        ["meter", "", "", VT, NT, "", ""],
    ),
    "equal headers, told apart by the values": (
        [("Elektromer", "VT", "VT", "VT"), ("0450260", 17000, 17927, 927), ("0450261", 38370, 41985, 7230)],
        ["meter", "", VT, ""],
    ),
    "a consumption that is only called by its register": (
        [("Elektromer", "Odber VT", "Stav NT"), ("0450260", 927, 4283)],
        ["meter", "", NT],
    ),
    "a column for each month": (
        [("Elektromer", "december", "január", "február"), ("E-77", 500, 610, 700)],
        ["meter", "", "value", ""],
    ),
    "a column for each day of reading": (
        [("Elektromer", "VT k 31.12.2025", "VT k 31.1.2026"), ("0450260", 17000, 17927)],
        ["meter", "", VT],
    ),
    "the dates of both readings and of the meter's verification": (
        [
            ("Elektromer", "Dátum overenia", "Od", "Do", "Vysoká tarifa", "Nízka tarifa"),
            ("0450260", date(2026, 6, 1), date(2026, 1, 1), date(2026, 1, 31), 17927, 4283),
        ],
        ["meter", "", "", "day", VT, NT],
    ),
    "a row for each register": (
        [("ELM", "Pásmo", "Starý stav", "Nový stav"), ("0450260", "vt", 17000, 17927)],
        ["meter", "register", "", "value"],
    ),
    "names": ([("Kde", "Stav"), ("vratnica", 610)], ["name", "value"]),
    "the EICs of the OOM and of its supplier": (
        [("EIC dodávateľa", "Kód", "Stav"), ("24X-DEMO-DOD-A-P", point(7), 610)],
        ["", "eic", "value"],
    ),
    "English": (
        [("Meter", "Date", "Previous reading", "Current reading"), ("E-77", "2026-01-31", 500, 610)],
        ["meter", "day", "", "value"],
    ),
}


@pytest.mark.parametrize(("rows", "expected"), SHEETS.values(), ids=SHEETS)
def test_the_columns_are_guessed_from_headers_and_values(rows, expected):
    sheet = read(*rows)
    assert meanings(sheet) == expected
    assert sheet.states
    assert not [finding for finding in sheet.findings if finding.is_error]


def test_a_register_that_only_the_values_point_to_draws_a_warning():
    sheet = read(("Číslo", "T1", "T2"), ("0450260", 4283, 17927), ("0450261", 9437, 41985))
    assert meanings(sheet) == ["meter", NT, VT]
    assert found(sheet) == [("warning", "sheet-guessed-by-values", cell) for cell in ("B1", "C1")]


def test_a_table_without_headers_is_read_from_its_first_row():
    sheet = read((450260, 17927, 4283), (450261, 41985, 9437))
    assert states(sheet)[:2] == [("450260", "VT", "31.01.", "17927"), ("450260", "NT", "31.01.", "4283")]


def test_numbers_that_nothing_explains_are_not_read_and_are_reported():
    sheet = read(("Elektromer", "Stav VT", "Mobil"), ("0450260", 17927, 905123456))
    assert (meanings(sheet), found(sheet)) == (
        ["meter", VT, ""],
        [("warning", "sheet-column-not-read", "C1")],
    )


def test_an_empty_column_of_new_states_does_not_make_the_old_ones_count():
    sheet = read(("Elektromer", "Stav VT", "Nový stav VT"), ("0450260", 17000, None))
    assert (sheet.states, found(sheet)) == ([], [("error", "sheet-no-states", "")])


def test_dates_that_show_as_numbers_are_still_the_dates():
    # 46023 is 1 January 2026 in a spreadsheet.
    assert states(read(("Merač", "Odpísané dňa", "Stav"), ("E-77", 46050, 610))) == [
        ("E-77", None, "28.01.", "610")
    ]


@pytest.mark.parametrize(
    ("day", "state", "fault"),
    [
        ("01/28/2026", 17927, ("error", "cell-no-such-date", "B2")),
        ("28.1.", 17927, ("error", "cell-not-a-date", "B2")),
        ("28.1.2026", "1.79E+04", ("error", "cell-not-a-number", "C2")),
    ],
)
def test_a_column_that_is_wrong_throughout_is_reported_and_not_passed_over(day, state, fault):
    assert found(read(("Merač", "Kedy", "Stav VT", "Stav NT"), ("0450260", day, state, 4283))) == [fault]


def test_a_table_that_says_nothing_still_gives_its_columns_to_choose_from():
    sheet = read(("Prvý", "Druhý"), ("x", 5))
    assert [cause for severity, cause, _cell in found(sheet) if severity == "error"] == [
        "sheet-no-meter-column",
        "sheet-no-state-column",
    ]
    assert [column["samples"] for column in sheet.summary["layouts"][0]["columns"]] == [["x"], ["5"]]


def test_a_choice_goes_before_the_guess():
    rows = ("Elektromer", "Stav VT", "Overené"), ("0450260", 17927, 17930)
    sheet = read(*rows, options={"month": "2026-01", "map": [["overene", "vt"]]})
    assert states(sheet) == [("0450260", "VT", "31.01.", "17930")]


def test_a_choice_that_names_nothing_or_one_meaning_twice_is_an_error():
    pairs = [["Nikde", "VT"], ["A", "Hocičo"], ["B", "NT"], ["C", "NT"]]
    sheet = read(("Elektromer", "Stav VT", "Stav NT"), ("0450260", 17927, 4283), options={"map": pairs})
    causes = [cause for _severity, cause, _cell in found(sheet)]
    assert causes == ["sheet-no-such-header", "sheet-no-such-meaning", "sheet-meaning-twice"]


def test_a_confirmed_choice_is_remembered_though_the_headers_name_another_month():
    january = ("Elektromer", "Denný január 2026", "Nočný január 2026"), ("0450260", 17927, 4283)
    # The clerk overrules what the values suggest, so only the memory can give this answer.
    chosen = read(*january, options={"month": "2026-01", "map": [["B", "NT"], ["C", "VT"]]})
    february = ("Elektromer", "Nočný 2/2026", "Denný 2/2026", "Pozn."), ("0450260", 4400, 18500)
    assert meanings(read(*february, options={"month": "2026-02"})) == ["meter", NT, VT, ""]
    chosen.note_sent(actor("pds"))
    assert meanings(read(*february, options={"month": "2026-02"})) == ["meter", VT, NT, ""]
    assert not read(*february, user="mds").summary["layouts"][0]["is_recalled"]


def test_the_memory_of_a_column_for_each_month_moves_on_with_the_months():
    rows = ("Elektromer", "Stav január", "Stav február"), ("E-77", 610, 700)
    read(*rows).note_sent(actor("pds"))
    assert states(read(*rows, options={"month": "2026-02"})) == [("E-77", None, "28.02.", "700")]


@pytest.mark.parametrize(
    ("header", "register"),
    [
        ("Stav VT [kWh]", "CINNY_ODBER_VT"),
        ("1.8.1", "1.8.1"),
        ("Stav 1.8.1 k 31.1.", "1.8.1"),
        ("Stav", None),
    ],
)
def test_a_header_names_a_register_by_its_code_or_its_last_word(header, register):
    assert Heading(header).register(["CINNY_ODBER_VT", "CINNY_ODBER_NT", "1.8.1", "1.8.2"]) == register
