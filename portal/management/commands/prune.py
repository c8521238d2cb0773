from typing import Any

from django.core.management.base import CommandParser
from django.utils import timezone
from django.utils.translation import gettext as _

from portal.management.base import PortalCommand
from portal.management.preconditions import require_database
from portal.services import retention


class Command(PortalCommand):
    help = "Removes what is older than the ISFU_KEEP_ settings allow. Never a message or an audit entry."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--dry-run", action="store_true", help="Only count what would go.")

    def handle(self, *args: Any, dry_run: bool, **options: Any) -> None:
        require_database()
        now = timezone.now()
        line = _("%(kind)s – to remove: %(count)s") if dry_run else _("%(kind)s – removed: %(count)s")
        for kind in retention.outlived(now=now):
            count = kind.rows.count() if dry_run else sum(kind.prune())
            self.stdout.write(line % {"kind": kind.title, "count": count})
        if not dry_run:
            retention.forget_expired_cache(now=now)
