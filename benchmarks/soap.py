"""A SOAP client that stands in for a partner's system.

Its requests are signed before the clock starts, so it costs the machine little.
"""

from base64 import b64encode
from collections.abc import Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from http.client import HTTPConnection
from types import SimpleNamespace

from lxml import etree
from lxml.builder import E

from benchmarks import market, traffic
from benchmarks.measuring import BenchError
from drill.programs import HOST
from gateway.contracts import DOWNLOAD, DOWNLOAD_DATA, UPLOAD, UPLOAD_DATA
from gateway.soap.contracts import Contract, Operation
from gateway.soap.names import CONTENT_TYPE, S
from portal.demo import parties
from portal.demo.points import DemoPoint

CONNECTIONS = 8


class Caller:
    def __init__(self, eic: str) -> None:
        self.eic, self._signing = eic, market.signing_of(eic)

    def uploads(self, points: Iterable[DemoPoint]) -> list[bytes]:
        """They are good for five minutes."""
        return [
            self._signed(UPLOAD, UPLOAD_DATA, **fields, CONTENT=b64encode(content).decode())
            for fields, content in traffic.parcels(points)
        ]

    def pull(self) -> bytes:
        return self._signed(DOWNLOAD, DOWNLOAD_DATA, RECEIVER=self.eic)

    def _signed(self, contract: Contract, operation: Operation, **fields: str) -> bytes:
        content = contract.wrap(operation.request, *(E(name, text) for name, text in fields.items()))
        action = SimpleNamespace(soapaction=contract.action(operation))
        address = {"address": f"http://{HOST}{path_of(contract)}"}
        envelope, _headers = self._signing.egress(S.Envelope(S.Body(content)), {}, action, address)
        return etree.tostring(envelope)


def path_of(contract: Contract) -> str:
    return f"/interfaces/{contract.name}/service.svc"


def post(connection: HTTPConnection, contract: Contract, envelope: bytes, *, caller: str) -> bytes:
    headers = {"Content-Type": CONTENT_TYPE, **market.proxy_headers(market.ACCOUNTS[caller])}
    connection.request("POST", path_of(contract), envelope, headers)
    response = connection.getresponse()
    answer = response.read()
    if response.status != 200:
        raise BenchError(f"{contract.name} answered {response.status}: {answer[-600:]!r}")
    return answer


def upload_all(port: int, envelopes: Sequence[bytes], *, caller: str = parties.PDS) -> None:
    def send(share: Sequence[bytes]) -> None:
        with closing(HTTPConnection(HOST, port, timeout=120)) as connection:
            for envelope in share:
                post(connection, UPLOAD, envelope, caller=caller)

    with ThreadPoolExecutor(CONNECTIONS) as pool:
        list(pool.map(send, (envelopes[index::CONNECTIONS] for index in range(CONNECTIONS))))
