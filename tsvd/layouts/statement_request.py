"""Reads and writes a ``StatementRequest`` as a UTILMD 702."""

from tsvd.document.forms import Faults, Form
from tsvd.document.nodes import Node
from tsvd.grammar.renewables import STATEMENT_REQUEST
from tsvd.layouts.envelope import EnvelopeForm, read_envelope
from tsvd.layouts.periods import PeriodForm, period_between
from tsvd.messages.statements import StatementRequest
from tsvd.transactions import Content

_DAYS = ("92", "93")

_envelope = EnvelopeForm(STATEMENT_REQUEST, Content.CONSUMER, release="01C")
_subject, _flow = Form(STATEMENT_REQUEST, "IDE"), Form(STATEMENT_REQUEST, "IDE/AGR")
_period = PeriodForm(STATEMENT_REQUEST, "IDE/DTM", _DAYS)
_buyer = Form(STATEMENT_REQUEST, "IDE/NAD", CODELISTAGENCY="305")


def write_request(message: StatementRequest) -> bytes:
    faults: Faults = []
    subject = _subject(
        faults,
        DTM=_period(faults, message.period),
        AGR=[_flow(faults, AGREE_TYPE=message.flow)],
        NAD=[_buyer(faults, PARTNER=message.buyer)] if message.buyer else (),
    )
    return _envelope(faults, message, IDE=[subject])


def read_request(root: Node) -> StatementRequest:
    subject = root.need("IDE")
    buyer = subject.find("NAD")
    return StatementRequest(
        **read_envelope(root),
        point="",
        period=period_between(*(subject.need("DTM", qualifier) for qualifier in _DAYS)),
        flow=subject.need("AGR").text("AGREE_TYPE"),
        buyer=buyer.text("PARTNER") if buyer else None,
    )
