"""Ways to give an operator a price list, and to read it back."""

from datetime import date

from portal.demo.parties import actor
from tariffs.selectors.prices import price_list
from tests.market import confirm, upload
from tests.spreadsheets.books import workbook

HEADERS = (
    *("Sadzba", "Platnosť od", "Kód položky", "Základ", "Register"),
    *("Jednotka", "Jednotková cena", "Sadzba DPH"),
)
JANUARY, JULY = date(2026, 1, 1), date(2026, 7, 1)


def row(tariff="C2", day=JANUARY, item="CC911.0", basis="energia", register=None, unit="MWh", price=40):
    return (tariff, day, item, basis, register, unit, price, 23)


def fee(tariff="C2", day=JANUARY, price=4.58):
    return row(tariff, day, "CC928.0", "mesiac", None, "mesiac", price)


def previewed(client, *rows):
    return upload(client, {"cennik.xlsx": workbook(HEADERS, *rows)}, kind="tariffs")


def loaded(client, *rows):
    job = confirm(client, previewed(client, *rows))
    assert job.state == "done"
    return job


def stored(username="pds"):
    """Each version's prices, as `{(tariff, day): {item: price}}`."""
    return {
        (name, version.start_date): {item.item: f"{item.price.normalize():f}" for item in version.items}
        for name, versions in price_list(actor(username).participant).items()
        for version in versions
    }
