"""A participant's billing details."""

from typing import TYPE_CHECKING

from django.db import models
from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from participants import identifiers
from participants import validators as checks
from participants.models.market import Participant
from participants.models.tidied import Tidied, text_field

if TYPE_CHECKING:
    from participants.actors import Actor


class BillingDetails(Tidied):
    """A participant's address, numbers and account, as summary invoices and statements give them."""

    class LegalForm(models.TextChoices):
        SOLE_TRADER = "01", _("Sole trader")
        PERSON = "02", _("Natural person")
        LEGAL_PERSON = "03", _("Legal person")

    CODES = ("zip_code", "country", "company_number", "tax_number", "vat_number", "iban", "bic", "legal_form")
    WIDTHS = {"company_number": 8, "legal_form": 2}

    participant = models.OneToOneField(
        Participant,
        models.CASCADE,
        related_name="+",
        verbose_name=_("market participant"),
    )
    street = text_field(_("street and number"), 100)
    city = text_field(_("town"), 60)
    zip_code = text_field(_("postcode"), 10)
    country = text_field(_("country"), 2, checks.validate_country, default="SK")
    company_number = text_field("IČO", 20, checks.validate_company_number, blank=True)
    tax_number = text_field("DIČ", 20, checks.validate_tax_number, blank=True)
    vat_number = text_field("IČ DPH", 20, checks.validate_vat_number, blank=True)
    sap_number = text_field(_("SAP identifier"), 34, blank=True)
    iban = text_field("IBAN", 42, checks.validate_iban, blank=True)
    bic = text_field("BIC", 14, checks.validate_bic, blank=True)
    legal_form = text_field(_("legal form"), 2, choices=LegalForm, default=LegalForm.LEGAL_PERSON)
    register_entry = text_field(_("entry in the register"), 512, blank=True)

    class Meta:
        verbose_name = _("billing details")
        verbose_name_plural = _("billing details")
        # The released table. The admin and its permissions belong to the proxy ``renewables.Company``.
        db_table = "renewables_company"
        default_permissions = ()

    def __str__(self) -> str:
        return str(self.participant)

    def clean(self) -> None:
        if self.country == "SK" and self.zip_code.isdigit():
            self.zip_code = self.zip_code.zfill(5)

    @classmethod
    def scope(cls, actor: "Actor") -> Q:
        return Q(participant=actor.participant)

    def warnings(self) -> list[str]:
        """Return a sentence for each IČO, DIČ or IČ DPH that fails its check.

        They are no errors, as in the registry, so that details stored with such a number can still be edited.
        """
        failing = [
            *filter(identifiers.fails_check_digit, [self.company_number]),
            *filter(identifiers.fails_vat_check, [self.tax_number, self.vat_number]),
        ]
        text = _("%(company)s: the number %(number)s fails its check. Look for a typing error.")
        return [text % {"company": self.participant.name, "number": number} for number in failing]
