"""Simulated partners' systems that call the hub.

Without a reply, they repeat a request under its MessageID.
"""

from collections.abc import Sequence
from random import Random
from threading import Event
from typing import Any
from uuid import uuid4

import requests
import zeep
from signing import Signing
from zeep.exceptions import Fault, TransportError

import tsvd
from drill.evidence import Copy, Evidence
from drill.market import PULLS
from drill.patience import Patience
from drill.programs import DrillError
from drill.receivers import copy_of
from drill.traffic import Bill, as_zip, only_file_of

_CALL_SECONDS = 30
_PULL_COUNT = 20
_SHARE_PULLED_AGAIN = 0.2


class _System:
    service: str

    def __init__(self, url: str, signing: Signing, evidence: Evidence, patience: Patience) -> None:
        self._signing, self._evidence, self._patience = signing, evidence, patience
        transport = zeep.Transport(operation_timeout=_CALL_SECONDS)  # type: ignore[no-untyped-call]
        transport.session.trust_env = False
        wsdl = f"{url}/interfaces/{self.service}/service.svc?wsdl"
        self._client = zeep.Client(wsdl, plugins=[signing], transport=transport)  # type: ignore[no-untyped-call]

    def _call(self, operation: str, message_id: str, **values: object) -> Any:
        self._signing.message_id = message_id
        for number in self._patience.tries(f"a reply to {operation}"):
            self._evidence.repeats[f"{operation} without a reply"] += number == 1
            try:
                return self._client.service[operation](**values)
            except Fault as fault:
                if not str(fault.code).endswith("Receiver"):
                    raise DrillError(f"{operation} was refused: {fault.message}") from fault
            except (requests.RequestException, TransportError):
                continue
        return None


class Sender(_System):
    service = "UploadMessage"

    def send(self, bills: Sequence[Bill]) -> None:
        for bill in bills:
            xml = bill.xml
            label = tsvd.label_of(xml)
            self._call(
                "UploadData",
                uuid4().urn,
                REFERENCENUMBER=label.reference,
                ACCESSREF=label.access_ref,
                DOCUMENTNUMBER=label.document_number,
                MESSAGEDATETIME=label.created,
                SENDER=label.sender,
                RECEIVER=label.recipient,
                FILENAME=f"{bill.point}-{label.reference}.zip",
                CONTENT=as_zip([bill]),
            )
            self._evidence.acknowledged_by_soap.append(Copy(bill.number, bill.supplier, xml))


class Puller(_System):
    service = "DownloadMessage"

    def pull(self, *, until: Event, chance: Random) -> None:
        """Some batches are asked for twice, as if the first reply had been lost."""
        while not until.is_set():
            message_id = uuid4().urn
            batch = self._batch(message_id)
            self._evidence.arrived += batch
            if not batch:
                until.wait(0.5)
            elif chance.random() < _SHARE_PULLED_AGAIN:
                again = self._batch(message_id)
                self._evidence.arrived += again
                if again != batch:
                    raise DrillError(f"The repeated pull {message_id} gave another batch.")

    def _batch(self, message_id: str) -> list[Copy]:
        reply = self._call("DownloadData", message_id, RECEIVER=PULLS, COUNT=_PULL_COUNT)
        return [copy_of(only_file_of(each.CONTENT), PULLS, reply.BATCHID) for each in reply.MESSAGE]
