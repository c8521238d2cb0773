"""Removes secrets from text before it is logged."""

import re
from collections.abc import Iterable, Mapping
from urllib.parse import unquote

HIDDEN = "[hidden]"
SECRET_NAME = re.compile(r"passw|secret|token|authorization|cookie|sessionid|(?:api|private)[_-]?key", re.I)

_KEY_VARIABLES = ("ISFU_SECRET_KEY", "ISFU_PROXY_SECRET", "ISFU_METRICS_TOKEN", "ISFU_DEMO_PASSWORD")
_URL_VARIABLES = ("DATABASE_URL", "CELERY_BROKER_URL", "ISFU_IMAP_URL", "ISFU_SMTP_URL")
# A shorter one would blank out ordinary words. Inside its URL it is hidden all the same.
_SHORTEST_SECRET = 8
# A line must stay short enough to be written in one piece, beside those of other processes.
_LONGEST_TEXT = 2_000

_URL_PASSWORD = re.compile(r"(://[^\s:/]*:)(\S+)@")
_PATTERNS = (
    (_URL_PASSWORD, rf"\1{HIDDEN}@"),
    (re.compile(r"-----BEGIN [A-Z ]*PRIVATE KEY.*", re.S), HIDDEN),
    (re.compile(r"<(?:\?xml|(?:[\w.-]+:)?(?:Envelope|Security|UsernameToken|Password)\b).*", re.S), HIDDEN),
    (re.compile(r"\b(Bearer|Basic) [\w.~+/=-]{8,}"), rf"\1 {HIDDEN}"),
    (
        re.compile(rf"((?:{SECRET_NAME.pattern})\w{{0,20}}['\"]?\s?[=:]\s?)[^\n]+", re.I),
        rf"\1{HIDDEN}",
    ),
)
# Each pattern needs one of these, and most values have none.
_SUSPECT = re.compile(r"[:=<]|BEGIN |Bearer |Basic ")


def secrets_in(environment: Mapping[str, str]) -> list[str]:
    secrets = [environment.get(name, "") for name in _KEY_VARIABLES]
    secrets += environment.get("ISFU_FORMER_SECRET_KEYS", "").split(",")
    for name in _URL_VARIABLES:
        if found := _URL_PASSWORD.search(environment.get(name, "")):
            secrets += [found[2], unquote(found[2])]
    return secrets


class Scrubber:
    """Hides the given secrets wherever they occur in a text, and others by their patterns."""

    def __init__(self, secrets: Iterable[str]) -> None:
        usable = {secret for secret in secrets if len(secret) >= _SHORTEST_SECRET}
        self._secrets = sorted(usable, key=len, reverse=True)

    def __call__(self, text: str) -> str:
        for secret in self._secrets:
            if secret in text:
                text = text.replace(secret, HIDDEN)
        if len(text) > _LONGEST_TEXT:
            # Cut between words, because half a URL would no longer look like one with a password.
            text = text[:_LONGEST_TEXT].rpartition(" ")[0] + " …"
        if _SUSPECT.search(text):
            for pattern, replacement in _PATTERNS:
                text = pattern.sub(replacement, text)
        return text
