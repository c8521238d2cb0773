"""Baseline: the category check as one ``COPY TO`` query, with no scope and no formula guard."""

from datetime import date
from pathlib import Path

from django.db import connection

# Most points have had one assignment. Only the others are sorted to find how long their category has run.
_QUERY = """
WITH steps AS (
    SELECT point_id, start_date, end_date,
        (lag(end_date) OVER history, lag(supplier_id) OVER history, lag(category) OVER history)
            IS DISTINCT FROM (start_date, supplier_id, category) AS is_new
    FROM consumers_assignment
    WHERE point_id IN (SELECT point_id FROM consumers_assignment WHERE end_date IS NOT NULL)
    WINDOW history AS (PARTITION BY point_id ORDER BY start_date)
), runs AS (
    SELECT point_id, min(start_date) AS start_date,
        nullif(max(coalesce(end_date, 'infinity')), 'infinity') AS end_date
    FROM (
        SELECT *, count(*) FILTER (WHERE is_new) OVER (PARTITION BY point_id ORDER BY start_date) AS run
        FROM steps
    ) numbered
    GROUP BY point_id, run
    HAVING min(start_date) <= %(day)s AND max(coalesce(end_date, 'infinity')) > %(day)s
)
SELECT p.id, p.eic,
    CASE a.category
        WHEN 'household' THEN 'Domácnosť'
        WHEN 'up_to_30_mwh' THEN 'Odberateľ s ročným odberom elektriny najviac 30 000 kWh'
        WHEN 'social_facility' THEN 'Odberateľ prevádzkujúci sociálne zariadenie'
        WHEN 'other' THEN 'Iný typ odberateľa'
        ELSE 'Nezadané'
    END,
    p.meaning, p.kind, g.eic, supplier.name, p.system, operator.name,
    CASE WHEN a.category <> '' THEN coalesce(r.start_date, a.start_date) END,
    CASE WHEN a.category <> '' THEN r.end_date - 1 END
FROM consumers_meteringpoint p
JOIN participants_participant operator ON operator.id = p.operator_id
LEFT JOIN consumers_supply s
    ON s.point_id = p.id AND s.start_date <= %(day)s AND (s.end_date IS NULL OR s.end_date > %(day)s)
LEFT JOIN participants_participant supplier ON supplier.id = s.supplier_id
LEFT JOIN consumers_balancegroup g ON g.id = s.balance_group_id
LEFT JOIN consumers_assignment a
    ON a.point_id = p.id AND a.start_date <= %(day)s AND (a.end_date IS NULL OR a.end_date > %(day)s)
LEFT JOIN runs r ON r.point_id = p.id
ORDER BY p.id
"""
# German dates are the portal's, at no cost. With more memory, nothing spills to disk.
_SETTINGS = "SET datestyle = 'German'; SET work_mem = '256MB'"


def write(path: Path, *, day: date) -> None:
    with connection.cursor() as cursor, path.open("wb") as file:
        cursor.execute(_SETTINGS)
        with cursor.copy(f"COPY ({_QUERY}) TO STDOUT (FORMAT csv, DELIMITER ';')", {"day": day}) as stream:
            for block in stream:
                file.write(block)
