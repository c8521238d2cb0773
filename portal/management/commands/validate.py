"""`isfu validate`: checks XML and ZIP files as an upload would, with no database."""

import json
from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.management.base import CommandParser
from django.utils import translation

import tsvd
from portal.management.base import BadInputError, PortalCommand, WrongCallError
from spreadsheets.reader import is_spreadsheet
from tsvd import Finding, InvalidInputError, Text

_SUMMARY = Text(
    en="Messages checked: {messages}, errors: {errors}, warnings: {warnings}.",
    sk="Skontrolované správy: {messages}, chyby: {errors}, upozornenia: {warnings}.",
)
_A_WORKBOOK = tsvd.Cause(
    "workbook-not-xml",
    "002",
    en="This is a spreadsheet, not XML. Check it with `isfu convert` or `isfu upload --dry-run`.",
    sk="Toto je tabuľka, nie XML. Skontrolujte ju príkazom `isfu convert` alebo `isfu upload --dry-run`.",
)


class Command(PortalCommand):
    help = "Checks XML messages, alone or in ZIP archives, without sending or storing them."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("files", nargs="+", type=Path, metavar="FILE", help="An XML or ZIP file.")
        parser.add_argument("--json", action="store_true", help="Print the findings as a JSON list.")

    def handle(self, *args: Any, **options: Any) -> None:
        schema_dir = settings.ISFU_SCHEMA_DIR
        if schema_dir is not None and not schema_dir.is_dir():
            raise WrongCallError(f"ISFU_SCHEMA_DIR is not a folder: {schema_dir}")
        findings: list[Finding] = []
        messages = 0
        for path in options["files"]:
            content = self.read_file(path)
            if path.suffix.lower() in (".xlsx", ".csv") and is_spreadsheet(path.name, content):
                findings.append(_A_WORKBOOK.error(tsvd.Place(file=str(path))))
                continue
            try:
                for name, data in tsvd.unpack(str(path), content):
                    messages += 1
                    findings += (found.in_file(name) for found in tsvd.validate(data, schema_dir=schema_dir))
            except InvalidInputError as error:
                findings += error.findings

        language = translation.get_language()
        errors = sum(finding.is_error for finding in findings)
        summary = _SUMMARY.in_language(language).format(
            messages=messages, errors=errors, warnings=len(findings) - errors
        )
        if options["json"]:
            self.stdout.write(json.dumps([_row(finding, language) for finding in findings], indent=2))
        else:
            self.report(findings)
        if errors:
            raise BadInputError(summary)
        if not options["json"]:
            self.stdout.write(summary)


def _row(finding: Finding, language: str | None) -> dict[str, str]:
    return {
        "file": finding.place.file,
        "severity": finding.severity,
        "code": finding.code,
        "place": str(finding.place),
        "text": finding.text.in_language(language),
    }
