"""Sends an invoice to the demo as the operator's system, and pulls it as the supplier's.

Usage: python docs/examples/client.py http://127.0.0.1:8000 data/credentials
"""

import sys
import time
from datetime import UTC, date, datetime
from decimal import Decimal
from io import BytesIO
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile

import zeep
from signing import Signing

import tsvd

PDS, SUPPLIER, POINT = "24X-DEMO-PDS---2", "24X-DEMO-DOD-A-P", "24ZDM0000000001J"


def service(name: str, account: str) -> zeep.proxy.ServiceProxy:
    address, folder = sys.argv[1].rstrip("/"), Path(sys.argv[2])
    password = (folder / f"{account}.password").read_text()
    signing = Signing(
        account, password, key_file=folder / f"{account}.pem", okte_certificate=folder / "okte.crt"
    )
    transport = zeep.Transport(operation_timeout=120)
    transport.session.cert = str(folder / f"{account}.pem")  # For HTTPS, which the demo does not use.
    wsdl = f"{address}/interfaces/{name}/service.svc?wsdl"
    return zeep.Client(wsdl, plugins=[signing], transport=transport).service


now = datetime.now(UTC)
number = f"{now:%y%m%d%H%M%S}"
lines = (
    tsvd.InvoiceLine(item="CC911.0", quantity=Decimal(2), unit="MWH", price=Decimal(25), amount=Decimal(50)),
)
invoice = tsvd.Invoice(
    transaction="910",
    reference=number,
    access_ref=f"F{number}",
    created_at=now,
    sender=PDS,
    recipient=SUPPLIER,
    point=POINT,
    period=tsvd.Period.month_of(date(2026, 1, 1)),
    lines=lines,
    totals=tsvd.totals_of(lines),
)
xml, packed = tsvd.write(invoice), BytesIO()
with ZipFile(packed, "w", ZIP_DEFLATED) as archive:
    archive.writestr(invoice.file_name, xml)

service("UploadMessage", "pds-system").UploadData(
    REFERENCENUMBER=invoice.reference,
    ACCESSREF=invoice.access_ref,
    DOCUMENTNUMBER=invoice.document_number,
    MESSAGEDATETIME=tsvd.label_of(xml).created,
    SENDER=PDS,
    RECEIVER=SUPPLIER,
    FILENAME=f"{POINT}-{number}.zip",
    CONTENT=packed.getvalue(),
)
print("Sent", invoice.document_number)

mailbox = service("DownloadMessage", "dod-system")
for _second in range(60):
    for message in mailbox.DownloadData(RECEIVER=SUPPLIER).MESSAGE:
        print("Pulled", message.DOCUMENTNUMBER, message.FILENAME)
        if invoice.document_number == message.DOCUMENTNUMBER:
            sys.exit()
    time.sleep(1)
sys.exit("It has not arrived. See the page of the SOAP and e-mail intake.")
