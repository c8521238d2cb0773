"""The `isfu` command: manage.py under its installed name."""

import gc
import signal
import sys
from importlib.metadata import version

from django.apps import apps
from django.core.management import BaseCommand, CommandError, ManagementUtility, load_command_class

from core.garbage_collection import collecting_seldom
from portal.data_folder import make_data_folder
from portal.management.preconditions import require_connection, require_database, require_secret_key

WRONG_CALL = 2
INTERRUPTED = 130

# Without these, Django's own commands meet a missing database or key with a traceback.
_PRECONDITIONS = {
    "changepassword": (require_database,),
    "clearsessions": (require_database,),
    "createsuperuser": (require_database,),
    "dumpdata": (require_database,),
    "loaddata": (require_database,),
    "migrate": (make_data_folder, require_connection),
    "runserver": (require_secret_key, require_database),
    "showmigrations": (make_data_folder, require_connection),
}


class _Utility(ManagementUtility):
    def fetch_command(self, subcommand: str) -> BaseCommand:
        try:
            command = super().fetch_command(subcommand)
        except SystemExit:
            # Django has named the unknown command, but its status 1 means bad input here.
            sys.exit(WRONG_CALL)
        if not {"help", "--help", "-h"}.intersection(self.argv):
            for precondition in _PRECONDITIONS.get(subcommand, ()):
                precondition()
        return command


def _convert() -> None:
    """Run `isfu convert` without loading the apps.

    It uses none, and they take longer to load than a small workbook does to convert.
    """
    # Either signal must let it remove the files that it has written.
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, signal.default_int_handler)
    with collecting_seldom():
        apps.populate([])
        load_command_class("portal", "convert").run_from_argv(sys.argv)
        gc.freeze()  # Spares the last collection, at exit.


def main() -> None:
    if sys.argv[1:] in (["--version"], ["version"]):
        sys.stdout.write(f"{version('isfu-portal')}\n")
        return
    try:
        if sys.argv[1:2] == ["convert"]:
            _convert()
        else:
            _Utility(sys.argv).execute()
    except CommandError as error:
        sys.stderr.write(f"{error}\n")
        sys.exit(error.returncode)
    except KeyboardInterrupt:
        sys.stderr.write("Interrupted.\n")
        sys.exit(INTERRUPTED)
