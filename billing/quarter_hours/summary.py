"""What the preview says of how the tables were read."""

from collections.abc import Sequence
from itertools import chain
from typing import Any

import tsvd
from billing.histories import PointHistory
from billing.quarter_hours.profiles import Profile
from billing.quarter_hours.tables import Table
from messages_app.curves import power_of
from tsvd.units import energy_of

_MOST_LISTED = 200


def how_read(tables: Sequence[Table], profiles: Sequence[tuple[PointHistory, Profile]]) -> dict[str, Any]:
    return {
        "tables": [
            {"file": each.place.file, "sheet": each.place.sheet, "shape": each.shape, "times": each.times}
            for each in tables[:_MOST_LISTED]
        ],
        "profiles": [_listed(history, profile) for history, profile in profiles[:_MOST_LISTED]],
        "unlisted_profiles": max(0, len(profiles) - _MOST_LISTED),
    }


def _listed(history: PointHistory, profile: Profile) -> dict[str, Any]:
    values = list(chain.from_iterable(profile.days.values()))
    energy, peak = energy_of(values, profile.unit), power_of(max(values), profile.unit)
    return {
        "header": profile.place.header,
        "point": history.point.eic,
        "name": history.point.name,
        "register": profile.register,
        "unit": profile.unit,
        "period": ", ".join(map(str, profile.periods)),
        "count": len(values),
        "energy": tsvd.format_number(energy[0]),
        "energy_unit": energy[1],
        "peak": tsvd.format_number(peak[0]),
        "peak_unit": peak[1],
    }
