"""Simulated partners: suppliers that pull, an operator that takes APERAKs, and a clerk."""

import ssl
import time
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from http import HTTPStatus
from http.client import HTTPConnection
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from threading import Thread

import requests
from django.conf import settings
from lxml import etree

from benchmarks import market, soap
from benchmarks.measuring import expect
from drill.programs import HOST
from gateway.contracts import DOWNLOAD
from gateway.models import Endpoint
from participants.models import Participant


def pull(port: int, supplier: str, count: int, *, pause: float = 1) -> set[str]:
    """Pulls until it has so many messages, and gives their IDs. It pauses after a batch that is not full."""
    caller, numbers = soap.Caller(supplier), set[str]()
    while True:
        with closing(HTTPConnection(HOST, port, timeout=120)) as connection:
            reply = etree.fromstring(soap.post(connection, DOWNLOAD, caller.pull(), caller=supplier))
        batch = [each.text or "" for each in reply.iter("DOCUMENTNUMBER")]
        expect("Messages pulled twice", numbers.intersection(batch), set())
        numbers.update(batch)
        if len(numbers) >= count:
            return numbers
        if len(batch) < settings.ISFU_PULL_COUNT:
            time.sleep(pause)


class _TakesEverything(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"

    def do_POST(self) -> None:
        self.rfile.read(int(self.headers["Content-Length"]))
        self.send_response(HTTPStatus.OK)
        self.send_header("Content-Length", "0")
        self.end_headers()

    def log_message(self, *_line: object) -> None:
        pass


@contextmanager
def status_endpoint(operator: str) -> Iterator[None]:
    folder, context = settings.ISFU_DATA_DIR, ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(folder / "server.pem")
    with ThreadingHTTPServer((HOST, 0), _TakesEverything) as server:
        server.socket = context.wrap_socket(server.socket, server_side=True)
        Endpoint.unscoped.create(
            participant=Participant.objects.get(eic=operator),
            purpose=Endpoint.Purpose.STATUS,
            url=f"https://{HOST}:{server.server_port}/status",
            authority=(folder / "authority.crt").read_text(),
        )
        Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield
        finally:
            server.shutdown()


class Clerk:
    """Its methods give the seconds that they took."""

    def __init__(self, port: int, username: str) -> None:
        self._url, self._username = f"http://{HOST}:{port}", username
        self._session = requests.Session()
        self._session.trust_env = False
        self._session.headers.update(market.proxy_headers(username))
        # gunicorn closes an idle connection, perhaps just as the next request is sent.
        self._session.headers["Connection"] = "close"

    def log_in(self) -> float:
        self._session.cookies.clear()
        self.open("/accounts/login/")
        form = {"login": self._username, "password": market.PASSWORD}
        form["csrfmiddlewaretoken"] = self._session.cookies["csrftoken"]
        return _timed(
            lambda: self._session.post(f"{self._url}/accounts/login/", form, allow_redirects=False), 302
        )

    def open(self, path: str) -> float:
        return _timed(lambda: self._session.get(self._url + path, allow_redirects=False), 200)


def _timed(request: Callable[[], requests.Response], status: int) -> float:
    started_at, response = time.perf_counter(), request()
    expect(f"The status of {response.url}", response.status_code, status)
    return time.perf_counter() - started_at
