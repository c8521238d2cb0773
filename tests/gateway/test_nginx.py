"""The shipped nginx configuration, in real nginx, in front of the portal with production settings."""

import os
import re
from pathlib import Path
from urllib.parse import quote

import pytest
import requests
import zeep
from lxml import etree
from zeep.exceptions import Fault

from gateway.models import Receipt
from tests import pki
from tests.gateway.systems import invoice, parcel
from tests.market import PASSWORD
from tests.requirements import require_program
from tests.servers import free_port, running

pytestmark = pytest.mark.slow

SECRET = "the-value-of-ISFU_PROXY_SECRET"
WRAPPER = """
daemon off; master_process off; pid {folder}/nginx.pid; {user}
events {{ }}
http {{ access_log off; {temporary} {site} }}
"""


class Proxy:
    def __init__(self, folder, port):
        self.folder, self.url = folder, f"https://127.0.0.1:{port}"

    def session(self, holder=None):
        session = requests.Session()
        session.trust_env, session.verify = False, str(pki.write(self.folder, pki.authority())[1])
        session.cert = holder and str(pki.write(self.folder, pki.pair(holder))[0])
        return session

    def log_in(self, session, username, **headers):
        """The page that it ends on."""
        session.headers.update(headers)
        session.cookies["django_language"] = "en"
        page = session.get(f"{self.url}/accounts/login/")
        token = re.search(r'csrfmiddlewaretoken" value="(\w+)', page.text)[1]
        fields = {"login": username, "password": PASSWORD, "csrfmiddlewaretoken": token}
        return session.post(page.url, fields, headers={"Referer": page.url}).text


def start_nginx(folder, upstream, further_changes=()):
    port, (key, certificate) = free_port(), pki.write(folder, pki.pair("server"))
    site = (Path(__file__).parents[2] / "deploy/nginx.conf").read_text()
    changes = {
        "127.0.0.1:8000": upstream,
        "listen 443": f"listen 127.0.0.1:{port}",
        "/etc/isfu/tls.crt": certificate,
        "/etc/isfu/tls.key": key,
        **dict(further_changes),
    }
    for old, new in changes.items():
        assert old in site
        site = site.replace(old, str(new))
    temporary = " ".join(
        f"{kind}_temp_path {folder}/{kind};" for kind in ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
    )
    user = "user root;" if os.geteuid() == 0 else ""
    (folder / "nginx.conf").write_text(
        WRAPPER.format(folder=folder, user=user, temporary=temporary, site=site)
    )
    command = [require_program("nginx", "/usr/sbin/nginx"), "-e", "stderr", "-c", folder / "nginx.conf"]
    return Proxy(folder, port), running(command, port=port, log=folder / "nginx.log")


@pytest.fixture
def proxy(live_server, trusted, settings, tmp_path):
    settings.ISFU_CLIENT_CERTIFICATES, settings.ISFU_PROXY_SECRET = True, SECRET
    settings.SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
    for username in ("pds", "dod"):
        pki.register(username)
    front, nginx = start_nginx(tmp_path, f"127.0.0.1:{live_server.thread.port}")
    with nginx:
        yield front


def test_only_the_users_own_certificate_lets_them_in(proxy, live_server):
    forged = {"X-Client-Certificate": quote(pki.pair("pds").certificate_pem), "X-Proxy-Secret": SECRET}
    assert "Sign out" in proxy.log_in(proxy.session("pds"), "pds")
    assert "presented no certificate" in proxy.log_in(proxy.session(), "pds")
    assert "not registered for this user" in proxy.log_in(proxy.session("dod"), "pds")
    assert "presented no certificate" in proxy.log_in(proxy.session(), "pds", **forged)
    assert "not registered for this user" in proxy.log_in(proxy.session("dod"), "pds", **forged)
    session, proxy.url = proxy.session(), live_server.url
    assert "presented no certificate" in proxy.log_in(
        session, "pds", **forged | {"X-Proxy-Secret": "a guess"}
    )


def test_a_session_ends_without_its_certificate_and_on_revocation(proxy):
    first, second, thief = proxy.session("pds"), proxy.session("pds"), proxy.session("dod")
    for session in (first, second):
        proxy.log_in(session, "pds")
    thief.cookies = first.cookies
    assert "not registered for this user" in thief.get(proxy.url).text
    assert "Sign out" in second.get(proxy.url).text
    pki.revoke(pki.pair("pds"))
    assert "cannot be used: revoked" in second.get(proxy.url).text


def test_a_service_call_needs_the_accounts_certificate_in_tls_too(proxy, operator):
    def upload(holder):
        transport = zeep.Transport(session=proxy.session(holder))
        wsdl = f"{proxy.url}/interfaces/UploadMessage/service.svc?wsdl"
        zeep.Client(wsdl, transport=transport, plugins=[operator.signing]).service.UploadData(
            **parcel(invoice())
        )

    for holder in (None, "pds"):
        with pytest.raises(Fault, match="TLS connection needs a client certificate"):
            upload(holder)
    upload(operator.name)
    assert Receipt.unscoped.count() == 1


def test_nginxs_own_refusals_are_faults_too(tmp_path):
    front, nginx = start_nginx(tmp_path, f"127.0.0.1:{free_port()}")
    service, expired = f"{front.url}/interfaces/UploadMessage/service.svc", front.session()
    expired.cert = str(pki.write(tmp_path, pki.pair("expired", days_left=-1))[0])
    with nginx:
        answers = [front.session().post(service, b"<a/>"), expired.post(service, b"<a/>")]
        answers.append(front.session().post(service, headers={"Content-Length": "99999999"}))
        assert "Your certificate is out of date" in expired.get(front.url).text
    assert {answer.headers["Content-Type"] for answer in answers} == {"application/soap+xml"}
    assert [
        (answer.status_code, etree.fromstring(answer.content).findtext(".//{*}Value")) for answer in answers
    ] == [
        (503, "s:Receiver"),
        (403, "s:Sender"),
        (413, "s:Sender"),
    ]


def test_requests_beyond_the_rate_or_the_size_are_refused_in_words(tmp_path):
    slow = {"100r/s": "1r/m", "500r/s": "1r/m", "burst=500": "burst=1", "burst=1000": "burst=2"}
    front, nginx = start_nginx(tmp_path, f"127.0.0.1:{free_port()}", slow)
    with nginx:
        large = front.session().post(front.url, headers={"Content-Length": "99999999"})
        pages = [front.session().get(front.url) for _ in range(3)]
        calls = [front.session().post(f"{front.url}/interfaces/UploadMessage/service.svc") for _ in range(4)]
    assert (large.status_code, "upload them in parts" in large.text) == (413, True)
    assert [each.status_code for each in (*pages, *calls)] == [502, 502, 429, 503, 503, 503, 429]
    assert "Try again in a moment" in pages[-1].text
    assert etree.fromstring(calls[-1].content).findtext(".//{*}Value") == "s:Receiver"
    assert calls[-1].headers["Retry-After"] == "5"
