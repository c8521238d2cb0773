from typing import Any

from django.db import DatabaseError
from django.utils.translation import gettext as _

from portal.management.base import BadInputError, PortalCommand
from portal.management.preconditions import require_database
from portal.services.integrity import archives, faults_of_the_file


class Command(PortalCommand):
    help = "Checks every stored message, statement, attachment and summary invoice. Changes nothing."

    def handle(self, *args: Any, **options: Any) -> None:
        try:
            require_database()
            faults = faults_of_the_file()
            is_intact = self._check_archives()
        except DatabaseError as error:
            faults, is_intact = [str(error)], False
        for fault in faults:
            self.stderr.write(_("The database is damaged: %(fault)s") % {"fault": fault})
        if faults or not is_intact:
            raise BadInputError(_("Some data are not as they were stored. Take them from a backup."))

    def _check_archives(self) -> bool:
        is_all_intact = True
        for archive in archives():
            checked = damaged = 0
            for name, is_intact in archive.verdicts():
                checked += 1
                if not is_intact:
                    damaged += 1
                    self.stderr.write(
                        _("%(kind)s: %(name)s is damaged or missing.") % {"kind": archive.title, "name": name}
                    )
            counts = {"kind": archive.title, "checked": checked, "damaged": damaged}
            self.stdout.write(_("%(kind)s – checked: %(checked)s, damaged: %(damaged)s") % counts)
            is_all_intact &= not damaged
        return is_all_intact
