"""Writes a sender's or user's text for a mail's headers, so that it stays text."""

from email.header import Header

from django.utils.encoding import punycode


def printable(text: str) -> str:
    return "".join(char if char.isprintable() else "_" for char in text)


def subject(text: str) -> str:
    """Return the header's finished value. It is encoded unless every reader would take it literally."""
    text = printable(text)
    is_plain = text.isascii() and "=?" not in text and text == text.strip()
    return Header(text, "us-ascii" if is_plain else "utf-8", header_name="Subject").encode(linesep="\r\n")


def address(text: str) -> str:
    """Return a bare address in ASCII, for a header and for SMTP alike."""
    name, at, domain = text.rpartition("@")
    return printable(name + at + punycode(domain))
