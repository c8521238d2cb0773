from decimal import Decimal

import pytest

from tests.consumers.registry import assign, assignment, register
from tests.market import point, send, submit, table_rows
from tests.messages_app.cycle import readings
from tests.reports.figures import at, days, link

SMALL, YEAR = "InyOdberateľDo30", days("2025-01-01", "2025-12-31")


@pytest.fixture
def year(market):
    """The bakery has 1 and 3, the shop 5; 7 has no consumer; the shop took 9 over from the bakery."""
    bakery, shop = register("00123455", name="Bakery"), register("31322832", name="Shop")
    assign(
        assignment("1.1.2025", SMALL, bakery, 1),
        assignment("1.1.2026", "Iný", bakery, 3),
        assignment("1.1.2025", SMALL, shop, 5),
        assignment("1.1.2025", SMALL, None, 7),
        assignment("1.1.2025", "Iný", bakery, 9),
        assignment("1.1.2026", SMALL, shop, 9),
    )
    taken = {1: 20_000, 3: Decimal("10000.001"), 5: 45_000, 7: 30_001, 9: 90_000}
    send(*(readings("810", "R", kwh, **at(serial, period=YEAR)) for serial, kwh in taken.items()))
    send(readings("860", "O", 30_000, "R", **at(5, period=YEAR)), readings("810", "NEXT", 99, **at(5)))
    submit(readings("810", "QUEUED", 99, **at(5, period=days("2025-03-01", "2025-03-31"))))


def test_the_limit_is_on_the_consumers_total_of_the_readings_in_force(year, dod, client_of):
    rows = table_rows(dod.get("/reports/consumption/"))
    assert [(row[0], *row[-2:]) for row in rows] == [
        (point(1), "20 000", "30 000.001"),
        (point(7), "30 001", "30 001"),
    ]
    assert table_rows(client_of("dod-b").get("/reports/consumption/")) == []


def test_a_consumers_total_leaves_out_what_another_took_at_its_point(year, dod):
    page = dod.get("/reports/consumption/consumers/")
    assert [(row[0], *row[3:]) for row in table_rows(page)] == [
        ("Bakery", "2", "2", "1", "30 000.001"),
        ("Shop", "2", "1", "2", "30 000"),
    ]
    assert [row[0] for row in table_rows(dod.get(link(page, 1, 3)))] == [point(5), point(9)]
