"""The export of a month's findings, a row each."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import IO, Any

from django.utils import timezone
from django.utils.text import slugify
from django.utils.translation import gettext_lazy as _

from billing import months
from pages import formats
from participants.actors import Actor
from participants.roles import Right
from spreadsheets.exports.exporters import Content, Exporter, ExportRequest
from spreadsheets.exports.records import one_by_one
from spreadsheets.exports.searches import in_words, require_valid
from verification import checking
from verification.forms import FindingSearch
from verification.months import month_from
from verification.selectors.findings import listed, of_month
from verification.states import State


class FindingExporter(Exporter):
    """Exports what the page's search finds or, from the command line, all that is not settled."""

    right = Right.READ_MESSAGES
    title = _("Invoice check")
    takes_month = True
    # Programs read these, so they are the same in both languages. New ones go at the end.
    headers = (
        *("Číslo dokladu", "EIC OOM", "Kontrola", "Rozdiel bez DPH", "Nález", "Zdôvodnenie"),
        *("Typ správy", "Obdobie od", "Obdobie do", "Faktúra"),
        *("EIC prevádzkovateľa", "Prevádzkovateľ", "EIC dodávateľa", "Dodávateľ"),
        *("Stav", "Reklamácia", "Poznámka", "ID správy"),
    )

    def rows(self, actor: Actor, parameters: Mapping[str, Any]) -> Iterable[Sequence[object]]:
        """Do whatever checking is still owed first, so that the file is complete without a worker."""
        key = parameters.get("month")
        month = month_from(key) if key else months.last_ended(timezone.localdate())
        checking.check_month(actor, month, now=timezone.now())
        return _rows(one_by_one(listed(of_month(actor, month).filter(settled_at=None), actor=actor)))

    def content(self, request: ExportRequest) -> Content:
        key = request.parameters["month"]
        search = FindingSearch(request.query, actor=request.actor, month=month_from(key))
        require_valid(search)

        def write(stream: IO[bytes], findings: Iterable[Any]) -> None:
            request.file_format.write(
                stream, title=str(self.title), headers=self.headers, rows=_rows(findings)
            )

        return Content(
            records=listed(search.found(), actor=request.actor),
            write=write,
            name=f"{slugify(self.title)}-{key}",
            description=in_words(search, months.name(search.month)),
        )


def _rows(findings: Iterable[Any]) -> Iterator[Sequence[object]]:
    for finding in findings:
        message, state = finding.message, State(finding.state)
        yield (
            message.access_ref,
            finding.point_eic,
            finding.kind,
            finding.amount,
            finding.get_kind_display(),
            " ".join(map(formats.text, finding.proof)),
            message.transaction,
            message.start_date,
            message.period.last_date,
            finding.invoice and finding.invoice.access_ref,
            finding.operator.eic,
            finding.operator.name,
            finding.supplier.eic,
            finding.supplier.name,
            str(state.label),
            finding.complaint and finding.complaint.number,
            # No finding is in this state for the operator.
            finding.note if state is State.ACCEPTED else None,
            message.document_number,
        )
