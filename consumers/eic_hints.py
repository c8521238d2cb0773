"""Says what is likely to be wrong with a typed EIC that was refused."""

import re

from django.utils.translation import gettext as _

from tsvd import eic

_LOOK_ALIKES = (("O", "0"), ("I", "1"), ("L", "1"))


def hint(typed: str) -> str:
    """Return a sentence that helps to mend the EIC, or an empty string if there is nothing to add."""
    code = "".join(typed.upper().split())
    if stray := re.search(r"[^0-9A-Z-]", code):
        return _("The character “%(character)s” cannot be in it.") % {"character": stray[0]}
    if len(code) not in (eic.LENGTH - 1, eic.LENGTH):
        return _("Characters typed: %(count)s.") % {"count": len(code)}
    stem = code[: eic.LENGTH - 1]
    if len(code) == eic.LENGTH:
        if not eic.fault(code):
            return ""
        for letter, digit in _LOOK_ALIKES:
            if not eic.fault(meant := stem.replace(letter, digit) + code[-1]):
                return _("With the digit %(digit)s for the letter %(letter)s it would be valid: %(eic)s.") % {
                    "digit": digit,
                    "letter": letter,
                    "eic": meant,
                }
    if (check := eic.check_character(stem)) == "-":
        return _("No EIC can begin with these fifteen characters.")
    return _(
        "If you are assigning a new code and its first 15 characters are right, the whole EIC is %(eic)s."
    ) % {"eic": stem + check}
