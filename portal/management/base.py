"""What the portal's commands share: the language switch, exit statuses and the printing of findings."""

from argparse import ArgumentTypeError
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from datetime import date
from pathlib import Path
from typing import IO, Any

from django.conf import settings
from django.core.management.base import BaseCommand, CommandError, CommandParser
from django.utils import translation
from django.utils.translation import gettext as _

from billing import months
from tsvd import Finding, Period

_ALIKE_ON_A_TERMINAL = 3


class BadInputError(CommandError):
    """The call was right, but the input has errors."""

    def __init__(self, message: str) -> None:
        super().__init__(message, returncode=1)


class WrongCallError(CommandError):
    def __init__(self, message: str) -> None:
        super().__init__(message, returncode=2)


class PortalCommand(BaseCommand):
    """The base of the portal's commands.

    Results go to standard output; findings and progress go to standard error.
    """

    requires_system_checks = ()

    def create_parser(self, prog_name: str, subcommand: str, **kwargs: Any) -> CommandParser:
        parser = super().create_parser(prog_name, subcommand, **kwargs)
        parser.add_argument(
            "--language",
            choices=[code for code, _name in settings.LANGUAGES],
            default=settings.LANGUAGE_CODE,
            help="The language of findings and results (default: %(default)s).",
        )
        return parser

    def run_from_argv(self, argv: list[str]) -> None:
        # Django would print the error's class before its text; `portal.cli` prints the text alone.
        super().run_from_argv([*argv[:2], "--traceback", *argv[2:]])

    def execute(self, *args: Any, **options: Any) -> str | None:
        with translation.override(options["language"]):
            return super().execute(*args, **options)

    def read_file(self, path: Path) -> bytes:
        try:
            return path.read_bytes()
        except OSError as error:
            raise WrongCallError(f"{path}: {error.strerror}") from error

    @contextmanager
    def write_file(self, path: Path) -> Iterator[IO[bytes]]:
        """Open a file for writing, so that it appears whole or not at all."""
        partial = path.with_name(f".{path.name}.partial")
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            try:
                with partial.open("wb") as stream:
                    yield stream
                partial.replace(path)
            finally:
                partial.unlink(missing_ok=True)
        except OSError as error:
            raise WrongCallError(f"{path}: {error.strerror}") from error

    def report(self, findings: Iterable[Finding]) -> None:
        """Print the findings. On a terminal, the warnings of one cause are cut short after a few.

        A script or a file gets a line for every finding.
        """
        is_terminal = self.stderr.isatty()
        warnings: defaultdict[str, list[Finding]] = defaultdict(list)
        for finding in findings:
            if finding.is_error or not is_terminal:
                self._print(finding)
            else:
                warnings[finding.cause].append(finding)
        for alike in warnings.values():
            for finding in alike[:_ALIKE_ON_A_TERMINAL]:
                self._print(finding)
            if further := alike[_ALIKE_ON_A_TERMINAL:]:
                text = _("… and more of this kind: %(count)s. To list them all, add 2>FILE.")
                self.stderr.write(text % {"count": len(further)}, style_func=self.style.WARNING)

    def _print(self, finding: Finding) -> None:
        text = finding.text.in_language(translation.get_language())
        parts = (finding.place.file, str(finding.place), f"{finding.severity} {finding.code}", text)
        style = self.style.ERROR if finding.is_error else self.style.WARNING
        self.stderr.write(": ".join(part for part in parts if part), style_func=style)


def iso_day(text: str) -> date:
    try:
        return date.fromisoformat(text)
    except ValueError:
        raise ArgumentTypeError(f"{text!r} is not a date of the form YYYY-MM-DD") from None


def iso_month(text: str) -> Period:
    try:
        return months.from_key(text)
    except ValueError:
        raise ArgumentTypeError(f"{text!r} is not a month of the form YYYY-MM") from None
