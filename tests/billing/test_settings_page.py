from billing import months
from billing.models import BillingSettings
from participants.models import AuditEntry
from tests.billing.clerk import EARLIER, LAST, url
from tests.market import form_values, html, text_of, words
from tsvd import Period

PAGE = "/billing/settings/"


def save(client, opened=None, **changes):
    return client.post(PAGE, form_values(opened or client.get(PAGE), "settings") | changes)


def test_a_saved_pattern_numbers_the_next_invoice_and_is_logged(clerk):
    assert save(clerk.client, invoice_pattern="FA{YY}{MM}-{NNN}").status_code == 302
    clerk.bill(EARLIER, {1: 1000})
    [row] = clerk.rows(EARLIER, state="billed")
    assert row[-1].endswith(f"910 FA{EARLIER.start_date:%y%m}-001")
    logged = AuditEntry.objects.get(subject__startswith="billing settings")
    assert logged.subject == "billing settings; invoice_pattern = FA{YY}{MM}-{NNN}"


def test_a_pattern_without_a_serial_is_refused_and_stays_as_typed(pds):
    response = save(pds, invoice_pattern="FA{YYYY}")
    assert "exactly one serial number" in text_of(response)
    assert form_values(response, "settings")["invoice_pattern"] == ["FA{YYYY}"]
    assert not BillingSettings.unscoped.exists()


def test_the_example_follows_what_is_typed(pds):
    typed = {"invoice_pattern": "A{MM}/{NN}", "readings_pattern": "B"}
    shown = [words(each) for each in html(pds.get(f"{PAGE}examples/", typed)).iter("dd")]
    month = f"{LAST.start_date:%m}"
    assert shown == [
        f"A{month}/01, A{month}/02, …",
        "The pattern needs exactly one serial number, such as {NNNNN}.",
    ]


def test_a_form_opened_before_a_colleagues_change_does_not_undo_it(pds, client_of):
    opened = pds.get(PAGE)
    save(client_of("pds-admin"), readings_pattern="R{NNN}")
    assert "Somebody changed this meanwhile" in text_of(save(pds, opened, day_count="of_year"))
    assert BillingSettings.unscoped.values_list("readings_pattern", "day_count").get() == (
        "R{NNN}",
        "of_month",
    )


def test_another_day_count_makes_the_invoice_for_a_part_of_a_month_stale(clerk):
    # The quantity of the monthly fee for one day is 12/365, which no month has as its share.
    clerk.read(Period(EARLIER.start_date, EARLIER.start_date.replace(day=2)), {1: 10})
    clerk.bill(EARLIER)
    save(clerk.client, day_count="of_year")
    assert clerk.alerts(url(LAST))[-1].startswith(f"{months.name(EARLIER)}: 1 invoice needs correcting.")
