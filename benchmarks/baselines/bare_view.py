"""Baseline: a Django site of one view and no middleware.

It verifies the signature, inserts a row and signs nothing.
"""

import os
from base64 import b64decode
from pathlib import Path

import environ
import xmlsec
from django.conf import settings
from django.core.wsgi import get_wsgi_application
from django.db import connection
from django.http import HttpRequest, HttpResponse
from django.urls import path
from lxml import etree

_UTILITY = "http://docs.oasis-open.org/wss/2004/01/oasis-200401-wss-wssecurity-utility-1.0.xsd"
_ANSWER = b'<s:Envelope xmlns:s="http://www.w3.org/2003/05/soap-envelope"><s:Body/></s:Envelope>'
_KEY = xmlsec.Key.from_file(
    Path(os.environ["ISFU_DATA_DIR"], "pds-system.crt"), xmlsec.constants.KeyDataFormatCertPem
)


def upload(request: HttpRequest) -> HttpResponse:
    envelope = etree.fromstring(request.body, etree.XMLParser(resolve_entities=False))
    context = xmlsec.SignatureContext()
    context.key = _KEY
    for part in envelope.iterfind(f".//*[@{{{_UTILITY}}}Id]"):
        context.register_id(part, "Id", _UTILITY)
    context.verify(envelope.findall(".//{*}Signature")[0])
    content = b64decode(envelope.findtext(".//CONTENT", ""))
    with connection.cursor() as cursor:
        cursor.execute("INSERT INTO bare_upload (content) VALUES (%s)", [content])
    return HttpResponse(_ANSWER, content_type="application/soap+xml")


urlpatterns = [path("interfaces/UploadMessage/service.svc", upload)]
settings.configure(
    ROOT_URLCONF=__name__,
    ALLOWED_HOSTS=["127.0.0.1"],
    DATABASES={"default": environ.Env().db_url() | {"CONN_MAX_AGE": None}},
)
application = get_wsgi_application()
