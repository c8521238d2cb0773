"""``isfu convert``: a workbook to XML files, with no database."""

from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any

from django.core.management.base import CommandParser
from django.utils import timezone

import tsvd
from messages_app.checks.zeros import ALL_ZEROS, is_all_zeros
from messages_app.workbooks import read_workbook
from portal.management.base import BadInputError, PortalCommand, WrongCallError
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
        composition = read_workbook(str(file), self.read_file(file), sender=sender, now=timezone.now())
        zeros = (each for each in composition.messages if is_all_zeros(each.message))
        self.report(
            [*composition.findings, *(ALL_ZEROS.warning(each.rows[0].place("document")) for each in zeros)]
        )
        if tsvd.has_errors(composition.findings):
            raise BadInputError(_NOTHING_WRITTEN.in_language(language))
        try:
            paths = _write_all((composed.message for composed in composition.messages), Path(out))
        except OSError as error:
            raise WrongCallError(f"{error.filename or out}: {error.strerror}") from error
        self.stdout.write("\n".join(map(str, paths)))


def _write_all(messages: Iterable[tsvd.Message], folder: Path) -> list[Path]:
    """Writes every file or, if the disk fills or the user interrupts, leaves none."""
    folder.mkdir(parents=True, exist_ok=True)
    paths: list[Path] = []
    try:
        for message in messages:
            path = folder / message.file_name
            with path.open("xb") as stream:
                paths.append(path)
                stream.write(tsvd.write(message))
    except BaseException:
        for path in paths:
            with suppress(OSError):
                path.unlink()
        raise
    return paths
