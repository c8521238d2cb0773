"""The result of an upload of consumers: the same rows with their EICs, or a 752 for each 702."""

from collections.abc import Sequence
from datetime import datetime
from pathlib import PurePath
from typing import IO
from zipfile import ZIP_DEFLATED, ZipFile

import tsvd
from consumers import details, selectors, utilmd
from consumers.layouts import CONSUMERS, CONSUMERS_WITH_EIC
from consumers.services.consumers import eics_of
from core.batches import batched
from participants.actors import Actor
from spreadsheets.columns import Row
from spreadsheets.importers import Result
from spreadsheets.reader.packed import KeptRow, column_of, unpacked
from spreadsheets.writer import FORMATS


def as_table(rows: Sequence[KeptRow], *, name: str, suffix: str) -> Result:
    def write(stream: IO[bytes]) -> None:
        eics = eics_of(set(column_of(rows, "number")))
        cells = (
            [*(row.values.get(each.name) for each in CONSUMERS.columns), eics[row.values["number"]]]
            for row in map(details.completed, map(unpacked, rows))
        )
        headers = [column.header for column in CONSUMERS_WITH_EIC.columns]
        FORMATS[suffix].write(stream, title=CONSUMERS.title.sk, headers=headers, rows=cells)

    return Result(f"{PurePath(name).stem}-EIC.{suffix}", FORMATS[suffix].content_type, write)


def as_messages(requests: Sequence[tuple[tsvd.Message, Row]], *, actor: Actor, now: datetime) -> Result:
    own = selectors.own_records(actor).select_related("consumer", "participant")
    records = {
        record.consumer.number: record
        for numbers in batched({row.values["number"] for _, row in requests})
        for record in own.filter(consumer__number__in=numbers)
    }
    messages = [
        utilmd.as_752(records[row.values["number"]], now=now, request=request, serial=serial)
        for serial, (request, row) in enumerate(requests)
    ]
    if len(messages) == 1:
        return Result(
            messages[0].file_name, "application/xml", lambda stream: stream.write(tsvd.write(messages[0]))
        )

    def write(stream: IO[bytes]) -> None:
        with ZipFile(stream, "w", ZIP_DEFLATED) as archive:
            for message in messages:
                archive.writestr(message.file_name, tsvd.write(message))

    return Result(f"{utilmd.ANSWER}.zip", "application/zip", write)
