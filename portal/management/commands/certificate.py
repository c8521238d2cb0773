from pathlib import Path
from typing import Any

from django.core.exceptions import ValidationError
from django.core.management.base import CommandParser
from django.utils import timezone

from participants import x509_files
from participants.models import Authority, Certificate, User
from participants.services import trust
from portal.management.base import BadInputError, PortalCommand, WrongCallError
from portal.management.preconditions import require_database


class Command(PortalCommand):
    help = "Trusts an authority, or registers a user's certificate: what it takes to let the first user in."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path, metavar="FILE", help="A certificate in PEM or DER form.")
        holder = parser.add_mutually_exclusive_group(required=True)
        holder.add_argument("--authority", action="store_true", help="Trust the certificates that it issues.")
        holder.add_argument("--user", metavar="NAME", help="Register it for this user.")

    def handle(self, *args: Any, file: Path, user: str | None, **options: Any) -> None:
        require_database()
        holder = User.objects.filter(username=user).first()
        if user is not None and holder is None:
            raise WrongCallError(f"There is no user {user!r}.")
        row: Authority | Certificate
        try:
            certificate = x509_files.read_certificate(self.read_file(file))
            if holder:
                row = trust.new_certificate(certificate, user=holder, now=timezone.now())
                row.save()
            else:
                row = trust.new_authority(certificate)
                trust.add_authority(row)
        except ValidationError as error:
            raise BadInputError(f"{file}: {' '.join(error.messages)}") from error
        self.stdout.write(f"{row.fingerprint} {row.subject}")
