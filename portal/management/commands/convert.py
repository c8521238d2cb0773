"""``isfu convert``: a workbook to XML files, with no database."""

from pathlib import Path
from typing import Any

from django.core.management.base import CommandParser
from django.utils import timezone

import tsvd
from messages_app.checks.zeros import ALL_ZEROS, is_all_zeros
from messages_app.workbooks import Composer, outline_workbook
from messages_app.workbooks.composing import Outlines, in_sheet_order
from portal.management.base import BadInputError, PortalCommand, WrongCallError
from portal.services.xml_files import write_all
from tsvd import eic

_NOTHING_WRITTEN = tsvd.Text(
    en="The file has errors, so nothing was written.", sk="Súbor obsahuje chyby, preto sa nič nezapísalo."
)


class Command(PortalCommand):
    help = "Converts an XLSX or CSV file to one XML file per message. Writes nothing if there is an error."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path)
        parser.add_argument("--sender", required=True, metavar="EIC", help="The system operator who sends.")
        parser.add_argument(
            "--out", required=True, type=Path, metavar="DIR", help="Created if it is missing."
        )

    def handle(
        self, *args: Any, file: Path, sender: str, out: Path | str, language: str, **options: Any
    ) -> None:
        sender = sender.strip().upper()
        if fault := eic.fault(sender):
            raise WrongCallError(f"--sender: {fault.text.in_language(language)}")
        found = outline_workbook(str(file), self.read_file(file))
        messages, findings = _composed(found, Composer(sender=sender, now=timezone.now()))
        self.report(findings)
        if tsvd.has_errors(findings):
            raise BadInputError(_NOTHING_WRITTEN.in_language(language))
        try:
            paths = write_all(messages, Path(out))
        except tsvd.InvalidInputError as error:
            self.report(error.findings)
            raise BadInputError(_NOTHING_WRITTEN.in_language(language)) from error
        except OSError as error:
            raise WrongCallError(f"{error.filename or out}: {error.strerror}") from error
        self.stdout.write("\n".join(paths))


def _composed(found: Outlines, composer: Composer) -> tuple[list[tsvd.Message], list[tsvd.Finding]]:
    messages, findings, zeros = [], list(found.findings), []
    for composed in composer.whole_messages(found, findings):
        messages.append(composed.message)
        if is_all_zeros(composed.message):
            zeros.append(ALL_ZEROS.warning(composed.rows[0].place("document")))
    return messages, [*in_sheet_order(findings, sheets=found.sheet_names), *zeros]
