"""The settings of an IMAP or SMTP server, read from a URL."""

import ssl
from dataclasses import dataclass, field
from pathlib import Path
from typing import Self
from urllib.parse import unquote, urlsplit

from django.conf import settings

from gateway import keys

_PORTS = {"imaps": 993, "imap": 143, "smtps": 465, "smtp": 587}


@dataclass(frozen=True, kw_only=True)
class Server:
    """A mail server's address and login.

    TLS is never optional: ``imaps`` and ``smtps`` start with it, ``imap`` and ``smtp`` switch to it.
    """

    host: str
    port: int
    starts_with_tls: bool
    folder: str
    username: str
    password: str = field(repr=False)
    authority: str

    @classmethod
    def at(cls, url: str, *, authority: str, username: str = "", password: str = "") -> Self:
        parts = urlsplit(url)
        return cls(
            host=parts.hostname or "",
            port=parts.port or _PORTS[parts.scheme],
            starts_with_tls=parts.scheme.endswith("s"),
            folder=unquote(parts.path.strip("/")) or "INBOX",
            username=username or unquote(parts.username or ""),
            password=password or unquote(parts.password or ""),
            authority=authority,
        )

    @classmethod
    def of_hub(cls, url: str) -> Self:
        path = settings.ISFU_MAIL_AUTHORITY_FILE
        return cls.at(url, authority=Path(path).read_text(encoding="ascii") if path else "")

    @property
    def tls_context(self) -> ssl.SSLContext:
        return keys.tls_context(self.authority)
