"""Simulated partners' servers that the hub calls. Each can be made to hang or fail."""

import asyncio
import ssl
import threading
import time
from base64 import b64decode
from collections.abc import Callable
from email import message_from_bytes, policy
from enum import Enum, auto
from http import HTTPStatus
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from typing import Any

from aiosmtpd.controller import Controller
from asn1crypto.cms import ContentInfo
from cryptography.hazmat.primitives.serialization.pkcs7 import pkcs7_decrypt_der
from lxml import etree

from drill.evidence import Answer, Copy, Evidence
from drill.market import IS_MAILED, IS_PUSHED, Market
from drill.programs import HOST, free_port
from drill.traffic import only_file_of

_POLL_SECONDS = 0.1


class Mood(Enum):
    WELL = auto()
    # It takes the message and never says so, which is when the hub must repeat it.
    HANGING = auto()
    FAILING = auto()


class Receivers:
    """The pushed supplier, the mailed supplier's SMTP gateway, and the operator's endpoint for APERAKs."""

    def __init__(self, market: Market, evidence: Evidence) -> None:
        self.mood = Mood.WELL
        self.calls_spoiled = 0
        self._market, self._evidence = market, evidence
        context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
        context.load_cert_chain(market.server_file)
        self._https = _Server((HOST, 0), _Handler)
        self._https.receivers = self
        self._https.socket = context.wrap_socket(
            self._https.socket, server_side=True, do_handshake_on_connect=False
        )
        self._smtp = Controller(
            self,
            hostname=HOST,
            port=free_port(),
            tls_context=context,
            require_starttls=True,
            ready_timeout=60,
        )
        self.push_url, self.status_url = (
            f"https://{HOST}:{self._https.server_port}/{path}" for path in ("push", "status")
        )
        self.smtp_url = f"smtp://{HOST}:{self._smtp.port}"

    def start(self) -> None:
        threading.Thread(target=self._https.serve_forever, daemon=True).start()
        self._smtp.start()

    def stop(self) -> None:
        self.mood = Mood.WELL
        self._https.shutdown()
        self._https.server_close()
        self._smtp.stop()

    def _take(self, keep: Callable[[bytes], None], data: bytes) -> Mood:
        mood = self.mood
        if mood is not Mood.FAILING:
            keep(data)
        self.calls_spoiled += mood is not Mood.WELL
        return mood

    def handle_call(self, path: str, envelope: bytes) -> HTTPStatus:
        mood = self._take(self._keep_push if path == "/push" else self._keep_answer, envelope)
        while mood is self.mood is Mood.HANGING:
            time.sleep(_POLL_SECONDS)
        return HTTPStatus.OK if mood is Mood.WELL else HTTPStatus.SERVICE_UNAVAILABLE

    async def handle_DATA(self, _server: Any, _session: Any, envelope: Any) -> str:  # noqa: N802 (aiosmtpd's)
        mood = self._take(self._keep_letter, envelope.original_content)
        while mood is self.mood is Mood.HANGING:
            await asyncio.sleep(_POLL_SECONDS)
        return "250 OK" if mood is Mood.WELL else "451 Try again later"

    def _keep_push(self, envelope: bytes) -> None:
        xml = only_file_of(b64decode(text_of(envelope, "CONTENT")))
        self._evidence.arrived.append(copy_of(xml, IS_PUSHED, text_of(envelope, "MessageID")))

    def _keep_answer(self, envelope: bytes) -> None:
        number, identifier = text_of(envelope, "ACCESSREF"), text_of(envelope, "MessageID")
        self._evidence.answers.append(Answer(number, identifier, text_of(envelope, "DOCUMENTFUNC") == "29"))

    def _keep_letter(self, raw: bytes) -> None:
        letter, pair = _mail(raw), self._market.server
        signed = _mail(pkcs7_decrypt_der(letter.get_content(), pair.certificate, pair.key, []))
        content = ContentInfo.load(signed.get_content())["content"]["encap_content_info"]["content"].native
        [attachment] = _mail(content).iter_attachments()
        self._evidence.arrived.append(copy_of(attachment.get_content(), IS_MAILED, letter["Message-ID"]))


def text_of(xml: bytes, name: str) -> str:
    return etree.fromstring(xml).findtext(f".//{{*}}{name}") or ""


def copy_of(xml: bytes, supplier: str, identifier: str) -> Copy:
    return Copy(text_of(xml, "ACCESSREF"), supplier, xml, identifier)


def _mail(raw: bytes) -> Any:
    return message_from_bytes(raw, policy=policy.default)


class _Server(ThreadingHTTPServer):
    receivers: Receivers

    def handle_error(self, *_call: object) -> None:
        """A killed worker leaves its call half made. What is not kept shows in the checks."""


class _Handler(BaseHTTPRequestHandler):
    server: _Server

    def do_POST(self) -> None:
        envelope = self.rfile.read(int(self.headers["Content-Length"]))
        self.send_response(self.server.receivers.handle_call(self.path, envelope))
        self.end_headers()

    def log_message(self, *_line: object) -> None:
        pass
