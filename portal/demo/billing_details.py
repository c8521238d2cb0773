"""The demo's billing details. They are invented, but every number passes its check."""

from collections.abc import Callable, Iterable
from itertools import count, filterfalse

from stdnum import iban

from participants import identifiers
from participants.models import BillingDetails, Participant
from portal.demo import parties

_OPERATORS_AND_SUPPLIERS = (parties.SEPS, parties.PDS, parties.MDS, parties.SUPPLIER_A, parties.SUPPLIER_B)
_TOWNS = (("Bratislava", "82101"), ("Žilina", "01001"), ("Košice", "04001"))


def create(eics: Iterable[str] = _OPERATORS_AND_SUPPLIERS, *, pay_vat: bool = True) -> None:
    for eic in eics:
        serial = BillingDetails.unscoped.count() + 1
        city, zip_code = _TOWNS[(serial - 1) % len(_TOWNS)]
        company_number = _first_sound(99_900_000 + serial * 100, fails=identifiers.fails_check_digit)
        tax_number = _first_sound(9_990_000_000 + serial * 100, fails=identifiers.fails_tax_check)
        # No bank has the code 0000.
        account = f"0000{serial:016}"
        BillingDetails.unscoped.create(
            participant=Participant.objects.get(eic=eic),
            street=f"Vzorová {serial}",
            city=city,
            zip_code=zip_code,
            company_number=company_number,
            tax_number=tax_number,
            vat_number=f"SK{tax_number}" if pay_vat else "",
            iban=f"SK{iban.calc_check_digits('SK00' + account)}{account}",
            bic="DEMOSKBX",
            register_entry=f"Ukážkový obchodný register, vložka {serial}/L",
        )


def _first_sound(start: int, *, fails: Callable[[str], bool]) -> str:
    return next(filterfalse(fails, map(str, count(start))))
