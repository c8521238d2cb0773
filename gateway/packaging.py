"""Packs and unpacks a message for SOAP and mail: one file, plain or zipped, with a name and metadata."""

import re
from base64 import b64encode
from collections.abc import Mapping
from contextlib import suppress
from io import BytesIO
from itertools import islice
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

from django.conf import settings
from lxml.builder import E

import tsvd
from gateway.contracts import LABEL_FIELDS
from messages_app.models import Channel, Message
from messages_app.submissions import Submission
from tsvd import Cause, Finding, InvalidInputError, Place
from tsvd.document.parsing import Element, check_size

NOT_ONE_FILE = Cause(
    "attachment-count",
    "006",
    en="There must be exactly one file, with one message.",
    sk="Správa musí mať práve jeden súbor s jednou správou.",
)
WRONG_TYPE = Cause(
    "attachment-type",
    "007",
    en="The file “{name}” is not of a type taken here: {allowed}.",
    sk="Súbor „{name}“ nie je predpísaného typu: {allowed}.",
)
DIFFERS = Cause(
    "differs-from-message",
    "100",
    en="{field} is “{value}”, but by the message it must be “{expected}”.",
    sk="{field} je „{value}“, no podľa správy má byť „{expected}“.",
)
_CONTENT = re.compile(b"<(LIN|UNS)>")
_FILE_NAME = tsvd.Text(en="The file name", sk="Názov súboru")
_SUBJECT = tsvd.Text(en="The subject", sk="Predmet")


def pack(message: Message) -> list[Element]:
    """Return the fields of ``UploadData`` for a message: its metadata, file name and zipped XML."""
    xml, stream = message.body.xml, BytesIO()
    with ZipFile(stream, "w") as archive:
        # A fixed time makes a repeated batch the same, byte for byte.
        archive.writestr(ZipInfo(message.file_name, message.accepted_at.timetuple()[:6]), xml, ZIP_DEFLATED)
    label = _label_of(xml)
    return [
        *(E(name, getattr(label, attribute)[:255]) for name, attribute in LABEL_FIELDS.items()),
        E.FILENAME(message.file_name.removesuffix("xml") + "zip"),
        E.CONTENT(b64encode(stream.getvalue()).decode()),
    ]


def subject_of(message: Message) -> str:
    return f"{message.transaction}-{message.point_eic}-{message.reference}"


def unpack(name: str, data: bytes, *, channel: Channel) -> bytes:
    """Return the one XML document in a received file, or raise ``InvalidInputError``."""
    allowed = (".zip",) if channel == Channel.SOAP else (".xml", ".zip")
    if not name.lower().endswith(allowed):
        raise InvalidInputError(WRONG_TYPE.error(name=name, allowed=", ".join(allowed)))
    files = list(islice(tsvd.unpack(name, data), 2))
    if len(files) != 1:
        raise InvalidInputError(NOT_ONE_FILE.error())
    return files[0][1]


def submission_of(
    xml: bytes, *, channel: Channel, file_name: str, metadata: Mapping[str, str], subject: str
) -> Submission:
    """Return the received XML as a submission for the intake.

    Raises ``InvalidInputError`` unless it can be routed and agrees with its file name and its metadata or
    subject.
    """
    check_size(xml)
    inspection = tsvd.inspect_for_relay(xml, schema_dir=settings.ISFU_SCHEMA_DIR)
    message, findings = inspection.message, list(inspection.findings)
    if message:
        expected = message.file_name.removesuffix("xml") + file_name[-3:]
        if file_name != expected:
            findings.append(DIFFERS.error(field=_FILE_NAME, value=file_name, expected=expected))
        findings += (
            _metadata_faults(metadata, xml) if channel == Channel.SOAP else _subject_faults(subject, message)
        )
    if message is None or tsvd.has_errors(findings):
        raise InvalidInputError(*findings)
    return Submission(message=message, channel=channel, xml=xml, warnings=findings)


def _metadata_faults(metadata: Mapping[str, str], xml: bytes) -> list[Finding]:
    label = _label_of(xml)
    return [
        DIFFERS.error(Place(path=f"/UploadData/{name}"), field=name, value=metadata[name], expected=expected)
        for name, attribute in LABEL_FIELDS.items()
        if metadata[name] != (expected := getattr(label, attribute))
    ]


def _subject_faults(subject: str, message: tsvd.Message) -> list[Finding]:
    """Return an error unless the subject starts with the message's type and OOM.

    The subject is not split at its hyphens, as an EIC can have any number of them.
    """
    start = f"{message.transaction}-{message.point}-"
    return (
        []
        if f"{subject}-".startswith(start)
        else [DIFFERS.error(field=_SUBJECT, value=subject, expected=f"{start}…")]
    )


def _label_of(xml: bytes) -> tsvd.Label:
    """Return the label of a document that is known to be sound.

    Its heading is tried first: that is nearly always enough, and far less to parse.
    """
    if content := _CONTENT.search(xml):
        with suppress(InvalidInputError):
            label = tsvd.label_of(xml[: content.start()] + xml[xml.rfind(b"</") :])
            if all(getattr(label, attribute) for attribute in LABEL_FIELDS.values()):
                return label
    return tsvd.label_of(xml)
