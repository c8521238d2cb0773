"""Generates a country's registry and three months of its traffic by SQL, skewed as the real ones are."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date
from typing import Any

from django.db import connection
from django.utils import timezone

from benchmarks import market
from consumers.models import BalanceGroup
from core.search import searchable
from participants.models import Membership, Participant, User
from participants.roles import Role
from portal.demo import parties
from reports.months import month_before

# A clerk of a supplier that has one OOM in a hundred.
SMALL_SUPPLIERS_CLERK = "dod-small"

_SMALL_SUPPLIERS = 10
_SYLLABLES = (
    *("ba", "bie", "čer", "dú", "ho", "ja", "ko", "krá", "le", "ma"),
    *("mi", "no", "pa", "po", "ru", "se", "ší", "ta", "va", "zá"),
)
_SURNAMES = [
    f"{first}{second}{end}".title()
    for first in _SYLLABLES
    for second in _SYLLABLES
    for end in ("vič", "ček", "rík", "ková", "nský")
]
_FIRST_NAMES = [
    "Ján",
    "Mária",
    "Peter",
    "Anna",
    "Jozef",
    "Zuzana",
    "Ľubomír",
    "Eva",
    "Štefan",
    "Ivana",
    "Tomáš",
]

# A number from 0 to 999 that is the same in every run and unrelated to the order of the rows.
_LOT = "(hashint8extended({}, {}) & 2147483647) %% 1000"

_POINTS = f"""
INSERT INTO consumers_meteringpoint (id, eic, name, search_name, operator_id, system, meaning, kind,
    metering_type, billing_cycle, reading_month, is_unmetered)
SELECT c.id, c.point,
    'Dom ' || n.surname || ' ' || c.id %% 997, 'dom ' || n.plain_surname || ' ' || c.id %% 997,
    CASE WHEN {_LOT.format("c.id", 1)} < 950 THEN %(pds)s ELSE %(mds)s END,
    'Regionálna sústava', 'Odberné miesto', 'Fyzické', 'C',
    CASE WHEN c.id %% 10 = 1 THEN 'monthly' ELSE 'yearly' END, c.id / 10 %% 12 + 1, false
FROM code c JOIN surname n ON n.id = c.id * 7 %% %(surnames)s ORDER BY c.id
"""
# Supplier A has 60 % and B 30 %, in one balance group. Ten more have 1 % each, in another.
# The first OOM is the first small supplier's, so that it has messages at any size.
_SUPPLIES = f"""
INSERT INTO consumers_supply (point_id, supplier_id, balance_group_id, start_date, end_date)
SELECT id, supplier, CASE WHEN supplier IN (%(a)s, %(b)s) THEN %(group)s ELSE %(other_group)s END,
    since, until
FROM (
    SELECT id, id %% 20 = 7 AS has_changed,
        CASE WHEN lot < 600 THEN %(a)s WHEN lot < 900 THEN %(b)s ELSE (%(small)s)[lot %% 10 + 1] END AS latest
    FROM (SELECT id, CASE id WHEN 1 THEN 900 ELSE {_LOT.format("id", 2)} END AS lot FROM code) drawn
) point, LATERAL (
    SELECT CASE latest WHEN %(a)s THEN %(b)s ELSE %(a)s END, %(long_ago)s, %(last_year)s WHERE has_changed
    UNION ALL SELECT latest, CASE WHEN has_changed THEN %(last_year)s ELSE %(long_ago)s END, NULL
) supply (supplier, since, until)
"""
# One supply in ten has no assignment. One in ten has had two, mostly of the same category.
_ASSIGNMENTS = f"""
INSERT INTO consumers_assignment (point_id, supplier_id, consumer_id, category, start_date, end_date,
    announced_by_id, announced_at, is_late)
SELECT point_id, supplier_id, (point_id + 1) / 2,
    CASE WHEN is_former AND point_id %% 50 = 3 THEN 'other' WHEN lot < 850 THEN 'household'
        WHEN lot < 950 THEN 'up_to_30_mwh' WHEN lot < 998 THEN 'other' ELSE 'social_facility' END,
    since, until, %(clerk)s, since, lot = 0
FROM (
    SELECT *, point_id %% 10 = 3 AS has_changed, {_LOT.format("point_id", 3)} AS lot FROM consumers_supply
) supply, LATERAL (
    SELECT start_date, %(last_year)s + (point_id %% 300)::int, true WHERE has_changed
    UNION ALL
    SELECT CASE WHEN has_changed THEN %(last_year)s + (point_id %% 300)::int ELSE start_date END,
        end_date, false
) assignment (since, until, is_former)
WHERE point_id %% 10 <> 9
"""
_CONSUMERS = """
INSERT INTO consumers_consumer (id, number, eic, created_at)
SELECT id, (10000000 + id * 7919 %% 80000000)::text, consumer, %(long_ago)s
FROM code WHERE consumer IS NOT NULL
"""
_RECORDS = """
INSERT INTO consumers_consumerrecord (consumer_id, participant_id, name, first_name, search_name, vat_number,
    street, house_number, registration_number, city, zip_code, phone, email, is_business, changed_at)
SELECT consumer_id, supplier_id, surname, (%(first_names)s::text[])[turn],
    plain_surname || ' ' || (%(plain_first_names)s::text[])[turn],
    '', 'Hlavná', consumer_id %% 97, '', 'Žilina', '01001', '', '', false, %(long_ago)s
FROM (SELECT DISTINCT consumer_id, supplier_id, consumer_id %% 11 + 1 AS turn FROM consumers_assignment) known
JOIN surname ON surname.id = consumer_id * 13 %% %(surnames)s ORDER BY consumer_id
"""

# Readings and an invoice for each OOM that is due. The last month is still coming in.
_MESSAGES = f"""
INSERT INTO messages_app_message (id, document_number, transaction, access_ref, sender_id, recipient_eic,
    point_eic, start_date, end_date, net_amount, currency, energy_kwh, fingerprint, created_at, original_ref,
    original_id, registers, standing, is_legible, warning_count, channel, accepted_by_id, accepted_at)
SELECT id, sender || '.' || (70000000000000 + id * 37), code,
    prefix || to_char(start_date, 'YYMM') || lpad(point_id::text, 7, '0'), operator_id, recipient, point,
    start_date, end_date, CASE code WHEN '910' THEN 1000 + id %% 90000 END,
    CASE code WHEN '910' THEN 'EUR' ELSE '' END, 100000 + id %% 900000, repeat(md5(id::text), 2), at, '', '',
    CASE code WHEN '810' THEN '[["0450001", "CINNY_ODBER_VT"]]' ELSE '[]' END::jsonb,
    CASE WHEN {_LOT.format("id", 4)} < 2 THEN 'cancelled' ELSE 'in_force' END, true,
    ({_LOT.format("id", 5)} < 20)::int, CASE operator_id WHEN %(pds)s THEN 'soap' ELSE 'workbook' END,
    %(clerk)s, at
FROM (
    SELECT *, end_date::timestamptz + interval '4 days' * point_id / %(size)s AS at,
        row_number() OVER (ORDER BY start_date, point_id, code) AS id
    FROM (
        SELECT p.id AS point_id, p.eic AS point, operator_id, o.eic AS sender, r.eic AS recipient,
            month.start_date, month.end_date
        FROM unnest(%(starts)s, %(ends)s) month (start_date, end_date)
        JOIN consumers_meteringpoint p
            ON billing_cycle = 'monthly' OR reading_month = extract(month FROM month.start_date)
        JOIN consumers_supply s ON s.point_id = p.id AND s.end_date IS NULL
        JOIN participants_participant o ON o.id = operator_id
        JOIN participants_participant r ON r.id = supplier_id
    ) due, (VALUES ('810', 'OD'), ('910', 'FA')) kind (code, prefix)
) numbered WHERE id <= %(size)s
"""
# A's system pulls, and has the latest 2 % yet to fetch. The others use the portal and open one message in 20.
_DELIVERIES = f"""
INSERT INTO messages_app_delivery (message_id, recipient_eic, state, delivered_at, opened_at, batch_number)
SELECT id, recipient_eic, state, accepted_at, CASE state WHEN 'opened' THEN accepted_at END, id / 1000 + 1
FROM messages_app_message, LATERAL (
    SELECT CASE WHEN recipient_eic <> %(a_eic)s AND {_LOT.format("id", 6)} < 50 THEN 'opened'
        WHEN recipient_eic = %(a_eic)s AND id <= %(size)s * 0.98 THEN 'forwarded' ELSE 'delivered' END
) fate (state)
"""
_HANDOVERS = """
INSERT INTO messages_app_handover (message_id, supplier_id, queued_at, is_parked)
SELECT message_id, %(a)s, delivered_at, false FROM messages_app_delivery
WHERE recipient_eic = %(a_eic)s AND state = 'delivered'
"""
_ATTEMPTS = """
INSERT INTO messages_app_attempt (message_id, attempted_at, way, outcome, sha256)
SELECT message_id, delivered_at, 'pull', 'handed_over', repeat('0', 64) FROM messages_app_delivery
WHERE state = 'forwarded'
"""
_RECEIPTS = """
INSERT INTO gateway_receipt (channel, received_at, checksum, participant_id, user_id, role, payload, metadata,
    title, origin, state, attempts, processed_at, stored_findings, message_id, aperak, answer, answered_at)
SELECT 'soap', accepted_at, fingerprint, sender_id, accepted_by_id, 'PDS', '', '{}',
    point_eic || '-' || substr(document_number, 18) || '.zip', 'urn:uuid:' || left(fingerprint, 36),
    CASE WHEN id %% 1000 = 500 THEN 'refused' ELSE 'accepted' END, 1, accepted_at, '[]',
    CASE WHEN id %% 1000 <> 500 THEN id END, '', 'sent', accepted_at
FROM messages_app_message WHERE channel = 'soap'
"""
_AUDIT = """
INSERT INTO participants_auditentry (recorded_at, action, username, participant_id, address, subject)
SELECT accepted_at, CASE WHEN is_read THEN 'read' ELSE 'send' END,
    CASE WHEN is_read THEN 'dod' ELSE 'pds-system' END, CASE WHEN is_read THEN %(a)s ELSE sender_id END,
    '192.0.2.1', CASE WHEN is_read THEN '/messages/' || id || '/' ELSE document_number END
FROM messages_app_message, LATERAL (SELECT id %% 20 = 0) kind (is_read)
"""
# The check has seen every delivery.
_CURSORS = """
INSERT INTO verification_cursor (supplier_id, last_batch_number, revision)
SELECT id, %(size)s / 1000 + 1, 1 FROM participants_participant WHERE is_supplier
"""
_CHECKED = """
INSERT INTO verification_checkedmessage (message_id, digest, is_counted, is_skipped)
SELECT id, id, true, false FROM messages_app_message WHERE transaction = '910' AND standing = 'in_force'
"""
# One invoice in ten has a finding. A fifth of those are settled.
_FINDINGS = f"""
INSERT INTO verification_invoicefinding (supplier_id, operator_id, message_id, invoice_id, point_eic, month,
    kind, amount, at_stake, stored_proof, stored_lines, found_at, settled_at, note)
SELECT r.id, sender_id, m.id, m.id, point_eic, start_date,
    (ARRAY['price', 'billed-not-measured', 'not-supplied'])[lot %% 3 + 1], cents, cents,
    '[{{"en": "The price is not that of the tariff.", "sk": "Cena nie je podľa sadzby."}}]', '[]',
    accepted_at, CASE WHEN lot >= 80 THEN accepted_at END, ''
FROM messages_app_message m JOIN participants_participant r ON r.eic = recipient_eic,
    LATERAL (SELECT {_LOT.format("m.id", 7)}, 1 + m.id * 7919 %% 50000) drawn (lot, cents)
WHERE transaction = '910' AND standing = 'in_force' AND lot < 100
"""


def add_registry(size: int) -> None:
    """``size`` OOM with their supplies and assignments, and a consumer to two of them."""
    _add_small_suppliers()
    _execute("CREATE TEMPORARY TABLE code (id bigint, point text, consumer text)")
    consumers = market.eics("24XCB", (size + 1) // 2)
    points = enumerate(market.eics("24ZDM", size), start=1)
    market.copy("code", ((serial, eic, next(consumers, None)) for serial, eic in points))
    _execute("CREATE TEMPORARY TABLE surname (id bigint, surname text, plain_surname text)")
    market.copy("surname", ((index, name, searchable(name)) for index, name in enumerate(_SURNAMES)))
    _execute("ANALYZE code, surname")
    _load(size, _POINTS, _SUPPLIES, _CONSUMERS, _ASSIGNMENTS, _RECORDS)


def add_traffic(size: int) -> None:
    """``size`` messages without their XML, for a registry of that size, and what each leaves behind."""
    _load(size, _MESSAGES, _DELIVERIES, _HANDOVERS, _ATTEMPTS, _RECEIPTS, _AUDIT)
    _load(size, _CURSORS, _CHECKED, _FINDINGS)


def _add_small_suppliers() -> None:
    first, *_others = (
        Participant.objects.create(eic=eic, name=f"Malý dodávateľ {number}, s.r.o.", is_supplier=True)
        for number, eic in enumerate(market.eics("24XDS", _SMALL_SUPPLIERS), start=1)
    )
    BalanceGroup.objects.create(eic=first.eic, responsible=first)
    clerk = User.objects.create(username=SMALL_SUPPLIERS_CLERK)
    Membership.objects.create(user=clerk, participant=first, role=Role.DOD)


def _load(size: int, *inserts: str) -> None:
    values = _values(size)
    # The rows refer to each other by construction, and checking that would take longer than writing them.
    _execute(
        "SET session_replication_role = replica; SET work_mem = '256MB'; SET maintenance_work_mem = '512MB'"
    )
    for insert in inserts:
        table = insert.split()[2]
        with _unindexed(table):
            _execute(insert, values)
        _execute(f"SELECT setval(pg_get_serial_sequence('{table}', '{_key(table)}'), {3 * size})")
        _execute(f"VACUUM ANALYZE {table}")
    _execute("RESET session_replication_role; RESET work_mem; RESET maintenance_work_mem")


def _key(table: str) -> str:
    with connection.cursor() as cursor:
        return str(connection.introspection.get_primary_key_column(cursor, table))


def _values(size: int) -> dict[str, Any]:
    today, ids = timezone.localdate(), dict(Participant.objects.values_list("eic", "pk"))
    group, other_group = BalanceGroup.objects.order_by("pk").values_list("pk", flat=True)
    months = [month_before(today, count) for count in (3, 2, 1)]
    return {
        "size": size,
        "pds": ids[parties.PDS],
        "mds": ids[parties.MDS],
        "a": ids[parties.SUPPLIER_A],
        "a_eic": parties.SUPPLIER_A,
        "b": ids[parties.SUPPLIER_B],
        "small": [ids[eic] for eic in market.eics("24XDS", _SMALL_SUPPLIERS)],
        "group": group,
        "other_group": other_group,
        "clerk": User.objects.get(username="pds-system").pk,
        "long_ago": date(today.year - 4, 1, 1),
        "last_year": date(today.year - 1, 1, 1),
        "starts": [month.start_date for month in months],
        "ends": [month.end_date for month in months],
        "surnames": len(_SURNAMES),
        "first_names": _FIRST_NAMES,
        "plain_first_names": [searchable(name) for name in _FIRST_NAMES],
    }


@contextmanager
def _unindexed(table: str) -> Iterator[None]:
    """Builds the indexes afterwards. The guard against overlaps, which no read uses, would take minutes."""
    for name, kind in _execute(
        "SELECT conname, contype FROM pg_constraint WHERE conrelid = %s::regclass", [table]
    ):
        if kind == "x":
            _execute(f"ALTER TABLE {table} DROP CONSTRAINT {name}")
    indexes = _execute(
        "SELECT indexrelid::regclass::text, pg_get_indexdef(indexrelid) FROM pg_index "
        "WHERE indrelid = %s::regclass AND NOT indisunique",
        [table],
    )
    for name, _definition in indexes:
        _execute(f"DROP INDEX {name}")
    yield
    for _name, definition in indexes:
        _execute(definition)


def _execute(sql: str, values: Any = None) -> list[Any]:
    with connection.cursor() as cursor:
        cursor.execute(sql, values)
        return cursor.fetchall() if cursor.description else []
