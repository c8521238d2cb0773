"""The running demo, with its real web server, worker and scheduler."""

import re
import subprocess
import sys
from pathlib import Path

import requests
from playwright.sync_api import expect

from portal.demo import parties
from tests import pki
from tests.gateway.partner import PartnerServer
from tests.gateway.systems import SOAP
from tests.live import wait_for

EXAMPLE = Path(__file__).parents[2] / "docs/examples/client.py"


def test_the_example_client_uploads_and_pulls_and_the_aperak_arrives_after_a_retry(
    live_demo, login, tmp_path
):
    credentials = live_demo.data_dir / "credentials"
    with PartnerServer(tmp_path, client_authority=(credentials / "authority.crt").read_bytes()) as partner:
        partner.answers = [(503, b"")]
        okte = login("okte")
        okte.get_by_role("link", name="Fronty a kanály").click()
        okte.get_by_role("link", name="Demo Distribúcia").first.click()
        okte.get_by_role("link", name="Nastaviť").click()
        okte.fill("[name=url]", partner.url)
        okte.fill("[name=authority]", pki.authority().certificate_pem.decode())
        okte.get_by_role("button", name="Uložiť").click()

        result = subprocess.run(
            [sys.executable, EXAMPLE, live_demo.url, credentials], capture_output=True, text=True, timeout=170
        )
        assert result.returncode == 0, result.stderr
        number = re.search(r"Sent (\S+)", result.stdout)[1]
        wait_for(lambda: any(number.encode() in call for call in partner.calls), "the APERAK")
        assert (partner.texts("DOCUMENTFUNC")[-1], partner.callers) == ("29", {"OKTE Demo"})
        assert partner.texts("MessageID")[0] == partner.texts("MessageID")[1]

    pds = login("pds")
    pds.get_by_role("link", name="Príjem zo systémov").click()
    pds.get_by_role("link", name=number.removeprefix(f"{parties.PDS}.")).click()
    pds.get_by_role("link", name="Otvoriť správu").click()
    expect(pds.locator(".timeline .done").last).to_contain_text("Odovzdaná systému príjemcu")


def test_a_chunked_request_is_read_whole(live_demo):
    chunks = iter([b"<Envelope xmlns='urn:", b"other'/>"])
    response = requests.post(
        f"{live_demo.url}/interfaces/Consumers/service.svc", chunks, headers={"Content-Type": SOAP}
    )
    assert "isfu:soap-version" in response.text
