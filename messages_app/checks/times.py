"""Warns of a message that is dated in the future, since its time decides what is in force."""

from collections.abc import Sequence
from datetime import datetime, timedelta

from messages_app.submissions import Verdict
from tsvd import MARKET_ZONE, Cause

# More than a clock drifts, and less than a wrong time zone.
_TOLERANCE = timedelta(minutes=15)

DATED_AHEAD = Cause(
    "dated-ahead",
    "116",
    en="The message is dated {time}, which is in the future. A correction or cancellation with an earlier "
    "time counts as issued before it. Check the sending system's clock.",
    sk="Správa má čas {time}, ktorý je v budúcnosti. Oprava alebo storno so skorším časom sa považuje za "
    "vystavené pred ňou. Skontrolujte hodiny odosielajúceho systému.",
)
DATED_TO_FOLLOW = Cause(
    "dated-to-follow",
    "116",
    en="An earlier message about the same data is dated in the future. To follow it, this one is dated "
    "{time}.",
    sk="Skoršia správa o tých istých údajoch má čas v budúcnosti. Aby táto správa nasledovala po nej, "
    "má čas {time}.",
)


def check_times(verdicts: Sequence[Verdict], *, now: datetime) -> None:
    latest = now + _TOLERANCE
    for verdict in verdicts:
        if verdict.message.created_at > latest:
            local = verdict.message.created_at.astimezone(MARKET_ZONE)
            time = f"{local.day}. {local.month}. {local.year} {local:%H:%M}"
            if verdict.submission.xml is None:
                verdict.warn(DATED_TO_FOLLOW, "document", time=time)
            else:
                verdict.warn(DATED_AHEAD, "created_at", time=time)
