"""The export of a price list, in the columns of its upload."""

from collections.abc import Mapping, Sequence
from typing import Any

from django.utils.text import slugify
from django.utils.translation import gettext_lazy as _

from participants.actors import Actor
from participants.models import Participant
from participants.roles import Right
from spreadsheets.exports.exporters import Content, Exporter, ExportRequest
from tariffs.layouts.prices import TARIFFS
from tariffs.price_lists.rows import cells_of
from tariffs.selectors.prices import price_list


class PriceListExport(Exporter):
    """Exports every version of the price list of ``operator``, an EIC, or else of the actor's own."""

    right = Right.USE_EXPORTS
    title = _("Price list")
    headers = tuple(column.header for column in TARIFFS.columns)

    def allows(self, actor: Actor, parameters: Mapping[str, Any]) -> bool:
        """Allow everyone: price lists are public. Only a job needs the right."""
        return True

    def rows(self, actor: Actor, parameters: Mapping[str, Any]) -> list[Sequence[object]]:
        return _rows(actor.participant)

    def content(self, request: ExportRequest) -> Content:
        operator = Participant.objects.get(eic=request.parameters["operator"])
        return Content(
            records=_rows(operator),
            write=lambda stream, rows: request.file_format.write(
                stream, title=str(self.title), headers=self.headers, rows=rows
            ),
            name=f"{slugify(self.title)}-{slugify(operator.name)}",
            description=operator.name,
        )


def _rows(operator: Participant) -> list[Sequence[object]]:
    rows = (
        {"tariff": name, "start_date": version.start_date, **cells_of(item)}
        for name, versions in price_list(operator).items()
        for version in versions
        for item in version.items
    )
    return [[cells[column.name] for column in TARIFFS.columns] for cells in rows]
