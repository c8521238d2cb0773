"""An SMTP server that delivers into the boxes of Dovecot."""

import grp
import imaplib
import os
import pwd
import smtplib
import ssl
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

from aiosmtpd.controller import Controller
from aiosmtpd.smtp import AuthResult

from tests import pki
from tests.gateway.partner import server_context
from tests.requirements import require_program, unavailable
from tests.servers import free_port, running

HUB, PASSWORD = "isfu@okte.example", "the-boxes-password"

DOVECOT = """
base_dir = {folder}/run
state_dir = {folder}/state
log_path = /dev/stderr
protocols = imap
listen = 127.0.0.1
default_internal_user = {user}
default_internal_group = {group}
default_login_user = {user}
first_valid_uid = 1
ssl = required
ssl_cert = <{key}
ssl_key = <{key}
mail_location = maildir:~
passdb {{
  driver = static
  args = password={password}
}}
userdb {{
  driver = static
  args = uid={user} gid={group} home={folder}/boxes/%u
}}
service anvil {{
  chroot =
}}
service imap-login {{
  chroot =
  inet_listener imap {{
    port = {starttls_port}
  }}
  inet_listener imaps {{
    port = {port}
  }}
}}
"""


def client_context():
    return ssl.create_default_context(cadata=pki.authority().certificate_pem.decode())


class PostOffice:
    """`answers` are the SMTP server's to the next mails; after them it takes everything."""

    def __init__(self, folder, owner):
        self.folder, self.owner = folder, owner
        self.smtp_port, self.imap_port, self.starttls_port = free_port(), free_port(), free_port()
        self.answers, self.logins = [], []

    async def handle_DATA(self, server, session, envelope):  # noqa: N802 (aiosmtpd's name)
        if self.answers:
            return self.answers.pop(0)
        for recipient in envelope.rcpt_tos:
            box = self.folder / "boxes" / recipient
            for path in (box.parent, box, box / "new", box / "cur", box / "tmp"):
                path.mkdir(exist_ok=True)
                os.chown(path, self.owner.pw_uid, self.owner.pw_gid)
            draft = box / "tmp" / f"{int(time.time())}.M{time.time_ns() // 1000 % 10**6}P1.test"
            draft.write_bytes(envelope.original_content)
            draft.chmod(0o644)
            draft.rename(box / "new" / draft.name)
        return "250 OK"

    def authenticate(self, server, session, envelope, mechanism, data):
        self.logins.append(data.login.decode())
        return AuthResult(success=data.password.decode() == PASSWORD, handled=False)

    def post(self, letter):
        with smtplib.SMTP("127.0.0.1", self.smtp_port) as session:
            session.starttls(context=client_context())
            session.sendmail(
                "someone@demo.example", [HUB], letter.replace(b"\r\n", b"\n").replace(b"\n", b"\r\n")
            )

    def box(self, address):
        with imaplib.IMAP4_SSL("127.0.0.1", self.imap_port, ssl_context=client_context()) as box:
            box.login(address, PASSWORD)
            box.select()
            return [
                box.fetch(number, "(BODY.PEEK[])")[1][0][1]
                for number in box.search(None, "ALL")[1][0].split()
            ]

    def empty(self):
        self.answers, self.logins = [], []
        for path in self.folder.glob("boxes/*/[nc][eu][wr]/*"):
            path.unlink()


@contextmanager
def post_office():
    program = require_program("dovecot", "/usr/sbin/dovecot")
    if not Path("/usr/lib/dovecot/imap").exists():
        unavailable("dovecot-imapd")
    # Dovecot refuses to read mail as root, and pytest's own folder is closed to anyone else.
    owner = pwd.getpwnam("nobody") if os.geteuid() == 0 else pwd.getpwuid(os.geteuid())
    with tempfile.TemporaryDirectory() as name:
        office, folder = PostOffice(Path(name), owner), Path(name)
        values = {"user": owner.pw_name, "group": grp.getgrgid(owner.pw_gid).gr_name, "password": PASSWORD}
        ports = {"port": office.imap_port, "starttls_port": office.starttls_port}
        key = pki.write(folder, pki.pair("server"))[0]
        (folder / "dovecot.conf").write_text(DOVECOT.format(folder=folder, key=key, **values, **ports))
        (folder / "log").touch()
        for path in (folder, *folder.iterdir()):
            os.chown(path, owner.pw_uid, owner.pw_gid)
        smtp = Controller(
            office,
            hostname="127.0.0.1",
            port=office.smtp_port,
            tls_context=server_context(folder),
            require_starttls=True,
            authenticator=office.authenticate,
        )
        as_owner = (
            {"user": owner.pw_uid, "group": owner.pw_gid, "extra_groups": []} if os.geteuid() == 0 else {}
        )
        with running(
            [program, "-F", "-c", folder / "dovecot.conf"],
            port=office.imap_port,
            log=folder / "log",
            **as_owner,
        ):
            smtp.start()
            try:
                yield office
            finally:
                smtp.stop()
