"""OpenSSL as the partners' mail program."""

import subprocess
from email.message import MIMEPart
from email.policy import SMTP

from django.utils import timezone

import tsvd
from gateway.models import Receipt
from gateway.services import receiving
from tests import pki
from tests.gateway.systems import invoice, work
from tests.requirements import require_program

XML, NAME = tsvd.write(invoice()), "24ZDM0000000001J-R1.xml"
SUBJECT, SENDER = "910-24ZDM0000000001J-Faktúra - január", "pds-system@demo.example"


def openssl_cms(data, *arguments):
    result = subprocess.run(
        [require_program("openssl"), "cms", *arguments], input=data, capture_output=True, timeout=60
    )
    assert result.returncode == 0, result.stderr
    return result.stdout


def entity(files):
    """A body with a logo in it, and the attachments."""
    part = MIMEPart(SMTP)
    part.set_content("<p>Dobrý deň, this text is ignored.</p>", subtype="html")
    part.add_related(b"GIF89a", "image", "gif", cid="<logo>", filename="image001.gif")
    for name, data in files.items():
        part.add_attachment(data, "application", "octet-stream", filename=name)
    return part.as_bytes()


def letter(
    system,
    files=None,
    *,
    sign=(),
    encrypt=("-aes256",),
    to="hub",
    between=bytes,
    sender=SENDER,
    subject=SUBJECT,
):
    """`sign=None` or `encrypt=None` leaves that step out; `between` changes what was signed."""
    data = entity({NAME: XML} if files is None else files)
    if sign is not None:
        data = openssl_cms(data, "-sign", "-signer", system.key_file, *sign)
    data = between(data)
    if encrypt is not None:
        data = openssl_cms(data, "-encrypt", "-recip", pki.write(system.folder, pki.pair(to))[1], *encrypt)
    headers = (("From", f"Účtáreň <{sender}>"), ("Subject", subject))
    return b"".join(SMTP.fold_binary(*SMTP.header_store_parse(*each)) for each in headers) + data


def received(raw):
    receiving.store_mail(raw, now=timezone.now())
    work()
    return Receipt.unscoped.latest("pk")
