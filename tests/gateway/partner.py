"""A partner's HTTPS endpoint on loopback. It asks for a client certificate."""

import ssl
import threading
import time
from contextlib import suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

from lxml import etree

from core import encryption
from gateway.models import Endpoint
from participants.models import Participant
from tests import pki

DRIP = "drip"


def fault(code, subcode=""):
    inner = (
        f'<e:Subcode><e:Value xmlns:w="{subcode}">w:FailedAuthentication</e:Value></e:Subcode>'
        if subcode
        else ""
    )
    return (
        '<e:Envelope xmlns:e="http://www.w3.org/2003/05/soap-envelope"><e:Body><e:Fault>'
        f"<e:Code><e:Value>e:{code}</e:Value>{inner}</e:Code>"
        "<e:Reason><e:Text>No such customer</e:Text></e:Reason>"
        "</e:Fault></e:Body></e:Envelope>"
    ).encode()


def server_context(folder, *, client_authority=None):
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(pki.write(folder, pki.pair("server"))[0])
    if client_authority:
        context.verify_mode = ssl.CERT_REQUIRED
        context.load_verify_locations(cadata=client_authority.decode())
    return context


class PartnerServer(ThreadingHTTPServer):
    """`answers` are (status, body) for the next calls; after them it takes everything."""

    def __init__(self, folder, *, client_authority=None):
        super().__init__(("127.0.0.1", 0), Handler)
        context = server_context(folder, client_authority=client_authority or pki.authority().certificate_pem)
        self.socket = context.wrap_socket(self.socket, server_side=True)
        self.url = f"https://127.0.0.1:{self.server_port}/service"
        self.answers, self.calls, self.paths, self.callers = [], [], [], set()

    def __enter__(self):
        threading.Thread(target=self.serve_forever, args=[0.01], daemon=True).start()
        return self

    def __exit__(self, *exception):
        self.shutdown()
        self.server_close()

    def serve_as(self, purpose, eic, **changes):
        values = {
            "url": self.url,
            "username": "okte",
            "sealed_password": encryption.encrypt("the partner's password"),
            "authority": pki.authority().certificate_pem.decode(),
        }
        participant = Participant.objects.get(eic=eic)
        return Endpoint.unscoped.create(participant=participant, purpose=purpose, **values | changes)

    def texts(self, name):
        return [etree.fromstring(call).findtext(f".//{{*}}{name}") for call in self.calls]


class Handler(BaseHTTPRequestHandler):
    def do_POST(self):
        self.server.calls.append(self.rfile.read(int(self.headers["Content-Length"])))
        self.do_GET()

    def do_GET(self):
        self.server.paths.append(self.path)
        self.server.callers.add(self.connection.getpeercert()["subject"][0][0][1])
        status, body = self.server.answers.pop(0) if self.server.answers else (200, b"")
        self.send_response(status)
        self.send_header("Location", "/elsewhere")
        self.end_headers()
        with suppress(OSError):
            for _ in range(300 if body == DRIP else 0):
                self.wfile.write(b" ")
                time.sleep(0.1)
            self.wfile.write(body)

    def log_message(self, *args):
        pass
