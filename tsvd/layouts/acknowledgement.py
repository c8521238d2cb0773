"""Reads and writes an ``Acknowledgement`` as an APERAK."""

from tsvd import causes
from tsvd.document.forms import Faults, Form, mark
from tsvd.document.nodes import Node
from tsvd.grammar.aperak import ACCEPTED, APERAK, REFUSED, TEXTS
from tsvd.layouts.envelope import EnvelopeForm, read_envelope
from tsvd.layouts.periods import UNREADABLE_PERIOD, read_day
from tsvd.messages.acknowledgement import Acknowledgement, Remark
from tsvd.periods import Period
from tsvd.transactions import Content

_envelopes = {
    is_accepted: EnvelopeForm(
        APERAK, Content.ACKNOWLEDGEMENT, release="96A", RESPONSETYPE="NA", DOCUMENTFUNC=function
    )
    for is_accepted, function in ((True, ACCEPTED), (False, REFUSED))
}
_result = Form(APERAK, "ERC")
_explanation = Form(APERAK, "ERC/FTX")


def write_acknowledgement(message: Acknowledgement) -> bytes:
    faults: Faults = []
    results = [_write_remark(faults, remark) for remark in message.remarks]
    return _envelopes[message.is_accepted](faults, message, ERC=results)


def _write_remark(faults: Faults, remark: Remark) -> str:
    texts = dict(zip(TEXTS, remark.texts, strict=False))
    explanation = _explanation(faults, FREE_TEXT_VALUE_CODE=remark.code, **texts)
    if len(remark.texts) > len(TEXTS):
        explanation += mark(faults, causes.SEGMENT_REPEATED.error(segment="FREE_TEXT", most=len(TEXTS)))
    return _result(faults, ERROR_ID="ERROR" if remark.is_error else "OK", FTX=[explanation])


def read_acknowledgement(root: Node) -> Acknowledgement:
    day = read_day(root.need("DTM", "137"))
    return Acknowledgement(
        **read_envelope(root),
        point="",
        period=Period.inclusive(day, day) if day else UNREADABLE_PERIOD,
        is_accepted=root.need("BGM").text("DOCUMENTFUNC") == ACCEPTED,
        remarks=tuple(map(_read_remark, root.all("ERC"))),
    )


def _read_remark(result: Node) -> Remark:
    explanation = result.need("FTX")
    return Remark(
        is_error=result.text("ERROR_ID") != "OK",
        code=explanation.text("FREE_TEXT_VALUE_CODE"),
        texts=tuple(filter(None, map(explanation.optional_text, TEXTS))),
    )
