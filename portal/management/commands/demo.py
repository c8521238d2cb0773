import errno
import fcntl
import os
import secrets
import signal
import socket
from argparse import ArgumentTypeError
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django.conf import settings
from django.contrib.auth import get_user_model
from django.core.management import BaseCommand, CommandError, CommandParser, call_command
from django.utils import timezone
from kombu.exceptions import OperationalError as BrokerError

from portal import celery_app, local_server
from portal.data_folder import kept_secret, make_data_folder
from portal.demo import market, systems
from portal.management.preconditions import NotSetUpError, has_secret_key, require_connection
from portal.supervisor import STOP_SIGNALS, ProgramEndedError

_PASSWORD_VARIABLE = "ISFU_DEMO_PASSWORD"  # noqa: S105 (a name, not a password)
_LOG_LINES_SHOWN = 20


class Command(BaseCommand):
    help = "Migrates, loads the demo market once, and serves on loopback with a worker and the scheduler."
    requires_system_checks = ()

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument(
            "--port", type=_port, default=8000, help="The port; 0 takes any free one (default: %(default)s)."
        )
        parser.add_argument("--no-serve", action="store_true", help="Only prepare the database.")

    def handle(self, *args: Any, port: int, no_serve: bool, **options: Any) -> None:
        os.umask(0o077)
        for number in STOP_SIGNALS:
            signal.signal(number, signal.default_int_handler)
        try:
            with _data_folder_to_ourselves():
                if no_serve:
                    self._print_logins(password=self._prepare())
                else:
                    self._serve(port=port)
        except KeyboardInterrupt:
            raise CommandError("Interrupted. The next start goes on from here.", returncode=130) from None

    def _prepare(self) -> str:
        """Bring the data folder and the database up to date, and return the demo users' password."""
        self.stderr.write(f"Preparing the demo in {settings.ISFU_DATA_DIR}", style_func=str)
        if not has_secret_key():
            settings.SECRET_KEY = kept_secret(
                settings.ISFU_SECRET_KEY_FILE, generate=lambda: secrets.token_urlsafe(50)
            )
        require_connection()
        call_command("migrate", interactive=False, verbosity=0)
        password = os.environ.get(_PASSWORD_VARIABLE) or kept_secret(
            settings.ISFU_DATA_DIR / "demo_password", generate=lambda: secrets.token_hex(8)
        )
        # Setting a password logs its user out, so an unchanged one is left alone.
        if not market.load(password=password, now=timezone.now()) and not _is_in_force(password):
            market.set_password(password)
        return password

    def _serve(self, *, port: int) -> None:
        log = settings.ISFU_DATA_DIR / "demo.log"
        with _listen(port) as listener:
            _require_broker()
            password = self._prepare()

            def announce() -> None:
                address = f"http://{local_server.HOST}:{listener.getsockname()[1]}/"
                self.stdout.write(f"\nISFU Portal is running at {self.style.SUCCESS(address)}")
                self._print_logins(password=password)
                self.stdout.write(f"\nThe log is {log}. Press Ctrl+C to stop.")
                self.stdout.flush()

            try:
                local_server.serve(listener, log=log, on_ready=announce)
            except (ProgramEndedError, TimeoutError) as error:
                tail = "\n".join(log.read_text(errors="replace").splitlines()[-_LOG_LINES_SHOWN:])
                raise CommandError(f"{error}, so the demo has stopped. The end of {log}:\n{tail}") from error
        self.stderr.write("\nStopped. The data is kept for the next start.", style_func=str)

    def _print_logins(self, *, password: str) -> None:
        width = max(len(username) for username, _description in market.LOGINS)
        self.stdout.write("\nLog in as:")
        for username, description in market.LOGINS:
            self.stdout.write(f"  {username:<{width}}  {description}")
        shown = f"the value of {_PASSWORD_VARIABLE}" if os.environ.get(_PASSWORD_VARIABLE) else password
        self.stdout.write(f"\nPassword: {shown}")
        self.stdout.write(f"Credentials for the SOAP services are in {systems.folder()}")


def _port(text: str) -> int:
    if not text.isdecimal() or int(text) > 65535:
        raise ArgumentTypeError(f"{text!r} is not a port; give a number from 0 to 65535")
    return int(text)


@contextmanager
def _data_folder_to_ourselves() -> Iterator[None]:
    folder = settings.ISFU_DATA_DIR
    try:
        lock = (make_data_folder() / "demo.lock").open("w")
    except OSError as error:
        raise NotSetUpError(f"Cannot write to {folder}: {error.strerror}. Set ISFU_DATA_DIR.") from error
    with lock:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise CommandError(
                f"Another demo is already running on {folder}. Stop it, or set another ISFU_DATA_DIR."
            ) from None
        yield


def _listen(port: int) -> socket.socket:
    """Return a socket that listens on the port.

    It is opened before the slow steps and handed to the web server, so that no other program can take the
    port in between.
    """
    try:
        return socket.create_server((local_server.HOST, port))
    except OSError as error:
        reason = "is already in use" if error.errno == errno.EADDRINUSE else f"is refused ({error.strerror})"
        raise CommandError(
            f"Port {port} {reason}. Choose another: `isfu demo --port N` or `make demo PORT=N`."
        ) from error


def _require_broker() -> None:
    try:
        with celery_app.connection_for_write() as broker:
            broker.ensure_connection(max_retries=0)
    except BrokerError as error:
        raise NotSetUpError(f"The broker does not answer ({error}). Check CELERY_BROKER_URL.") from error


def _is_in_force(password: str) -> bool:
    user = get_user_model().objects.filter(username=market.LOGINS[0][0]).first()
    return user is not None and user.check_password(password)
