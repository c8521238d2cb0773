"""The handlers of the hub's SOAP operations. Each reads the request, calls a service and builds the reply."""

from base64 import b64decode
from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from functools import cached_property, partial

from lxml import etree
from lxml.builder import E

import tsvd
from gateway import authentication, contracts, packaging, uploaders
from gateway.services import receiving, registry
from gateway.soap.contracts import Operation, document
from gateway.soap.faults import Fault
from gateway.soap.reading import Request
from messages_app.services import mailbox
from participants import audit
from participants.actors import Actor
from participants.models import User
from participants.roles import Right
from renewables.flows import Flow
from renewables.services import paging
from tsvd.document.parsing import Element

FOREIGN_MAILBOX = tsvd.Cause(
    "foreign-mailbox",
    "100",
    en="The mailbox of {eic} is not yours. You act for {actor}.",
    sk="Schránka účastníka {eic} nie je vaša. Konáte za {actor}.",
)


@dataclass(frozen=True)
class Call:
    """A request that is authenticated, allowed, and valid by the WSDL."""

    request: Request
    actor: Actor
    now: datetime

    def text(self, name: str) -> str:
        return self._texts.get(name, "")

    @cached_property
    def _texts(self) -> dict[object, str]:
        return {each.tag: (each.text or "").strip() for each in self.request.content}

    @property
    def document(self) -> bytes:
        return etree.tostring(self.request.content[0], encoding="UTF-8", with_tail=False)


@dataclass(frozen=True)
class Handler:
    right: Right
    # Returns the children of the response.
    run: Callable[[Call], list[Element]]
    # Where the request says for whom the caller acts.
    party_path: str

    def actor_of(self, user: User, request: Request) -> Actor | None:
        """Return the role in which the account makes the call, or None if it has none that may."""
        return authentication.actor_for(user, self.right, eic=self.party_in(request))

    def party_in(self, request: Request) -> str:
        return (request.content.findtext(self.party_path) or "").strip()


class _UploadHandler(Handler):
    def actor_of(self, user: User, request: Request) -> Actor | None:
        return uploaders.uploader(user, request, eic=self.party_in(request))


def _upload(call: Call) -> list[Element]:
    receiving.store_request(
        b64decode(call.text("CONTENT")),
        file_name=call.text("FILENAME"),
        metadata={name: call.text(name) for name in contracts.LABEL_FIELDS},
        message_id=call.request.message_id,
        actor=call.actor,
        now=call.now,
    )
    return []


def _download(call: Call) -> list[Element]:
    messages = mailbox.pull(
        actor=_owner_of_mailbox(call),
        request_id=call.request.message_id,
        count=int(Decimal(call.text("COUNT") or 0)) or None,
        awaits_acknowledgement=call.text("EXPLICITACK") in ("true", "1"),
        now=call.now,
    )
    return [E.BATCHID(call.request.message_id), *(E.MESSAGE(*packaging.pack(each)) for each in messages)]


def _acknowledge(call: Call) -> list[Element]:
    mailbox.acknowledge(actor=_owner_of_mailbox(call), request_id=call.text("BATCHID"), now=call.now)
    return []


def _owner_of_mailbox(call: Call) -> Actor:
    eic, own = call.text("RECEIVER"), call.actor.participant.eic
    if eic != own:
        audit.record(audit.Action.REFUSAL, call.actor, [f"SOAP: mailbox of {eic}"])
        raise Fault(FOREIGN_MAILBOX.error(eic=eic, actor=own))
    return call.actor


def _get(call: Call) -> list[Element]:
    try:
        return [document(tsvd.write(registry.find_eic(call.document, actor=call.actor, now=call.now)))]
    except tsvd.InvalidInputError as error:
        first = next(finding for finding in error.findings if finding.is_error)
        aperak = registry.acknowledgement(call.document, error.findings, actor=call.actor, now=call.now)
        raise Fault(first, detail=document(tsvd.write(aperak))) from error


def _assign(call: Call) -> list[Element]:
    return [document(tsvd.write(registry.assign(call.document, actor=call.actor, now=call.now)))]


def _download_statements(flow: Flow, call: Call) -> list[Element]:
    try:
        return [document(paging.answer(call.document, flow, actor=call.actor, now=call.now))]
    except tsvd.InvalidInputError as error:
        aperak = registry.acknowledgement(call.document, error.findings, actor=call.actor, now=call.now)
        return [document(tsvd.write(aperak))]


_SENDER = "*/{*}NAD[{*}ACTION='MS']/{*}PARTNER"

HANDLERS: dict[Operation, Handler] = {
    contracts.UPLOAD_DATA: _UploadHandler(Right.SEND_MESSAGES, _upload, "SENDER"),
    contracts.DOWNLOAD_DATA: Handler(Right.PULL_MESSAGES, _download, "RECEIVER"),
    contracts.ACKNOWLEDGE_DATA: Handler(Right.PULL_MESSAGES, _acknowledge, "RECEIVER"),
    contracts.GET: Handler(Right.KEEP_CONSUMERS, _get, _SENDER),
    contracts.ASSIGN: Handler(Right.ASSIGN_CONSUMERS, _assign, _SENDER),
    **{
        operation: Handler(flow.right, partial(_download_statements, flow), _SENDER)
        for operation, flow in contracts.STATEMENT_OPERATIONS.items()
    },
}
