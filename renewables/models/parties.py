"""Who takes part in the settlement, with which plants, and under which contracts."""

import re
from collections.abc import Collection
from datetime import date
from typing import Any

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.db.models import F, Q
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from pages.search import SearchField
from participants.actors import Actor
from participants.models import Participant
from participants.roles import Right, Role
from participants.scoping import EVERY_ROW, Scoped
from participants.validators import validate_eic
from renewables import validators as checks
from tsvd import Period, eic
from tsvd.periods import ONE_DAY


def own_rows(actor: Actor, prefix: str = "") -> Q | None:
    """For a model that leads to a contract by ``prefix``."""
    if actor.can(Right.PUBLISH_STATEMENTS):
        return EVERY_ROW
    side = {Role.BUYER: "buyer", Role.PRODUCER: "producer"}.get(actor.role)
    return Q(**{prefix + side: actor.participant}) if side else None


def _text(label: Any, length: int, *validators: Any, **options: Any) -> "models.CharField[str, str]":
    return models.CharField(
        label, max_length=length, validators=validators or [checks.validate_one_line], **options
    )


class _Tidied(Scoped):
    """Takes codes as people and spreadsheets leave them: spaced, or without their leading zeros."""

    CODES: tuple[str, ...] = ()
    WIDTHS: dict[str, int] = {}

    class Meta:
        abstract = True

    def clean_fields(self, exclude: Collection[str] | None = None) -> None:
        for name in self.CODES:
            code = re.sub(r"\s|\.0$", "", getattr(self, name) or "").upper()
            setattr(self, name, code.zfill(self.WIDTHS.get(name, 0)) if code.isdigit() else code)
        super().clean_fields(exclude)


class Company(_Tidied):
    """What a statement says of a buyer, a producer or OKTE."""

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
        limit_choices_to=Q(is_buyer=True) | Q(is_producer=True) | Q(is_market_operator=True),
        verbose_name=_("market participant"),
    )
    street = _text(_("street and number"), 100)
    city = _text(_("town"), 60)
    zip_code = _text(_("postcode"), 10)
    country = _text(_("country"), 2, checks.validate_country, default="SK")
    company_number = _text("IČO", 20, checks.validate_company_number, blank=True)
    tax_number = _text("DIČ", 20, checks.validate_tax_number, blank=True)
    vat_number = _text("IČ DPH", 20, checks.validate_vat_number, blank=True)
    sap_number = _text(_("SAP identifier"), 34, blank=True)
    iban = _text("IBAN", 42, checks.validate_iban, blank=True)
    bic = _text("BIC", 14, checks.validate_bic, blank=True)
    legal_form = _text(_("legal form"), 2, choices=LegalForm, default=LegalForm.LEGAL_PERSON)
    register_entry = _text(_("entry in the register"), 512, blank=True)

    class Meta:
        verbose_name = _("billing details")
        verbose_name_plural = _("billing details")

    def __str__(self) -> str:
        return str(self.participant)

    def clean(self) -> None:
        if self.country == "SK" and self.zip_code.isdigit():
            self.zip_code = self.zip_code.zfill(5)


class Plant(_Tidied):
    CODES = ("eic",)

    eic = models.CharField("EIC", max_length=eic.LENGTH, unique=True, validators=[validate_eic])
    name = _text(_("name"), 200)
    search_name = SearchField(source="name")
    producer = models.ForeignKey(
        Participant,
        models.PROTECT,
        related_name="+",
        limit_choices_to={"is_producer": True},
        verbose_name=_("producer"),
    )
    power_kw = models.PositiveIntegerField(
        _("installed power (kW)"),
        null=True,
        blank=True,
        help_text=_("An upload warns of more energy than this can make."),
    )

    class Meta:
        verbose_name = _("plant")
        verbose_name_plural = _("plants")

    def __str__(self) -> str:
        return f"{self.name} ({self.eic})"

    def get_absolute_url(self) -> str:
        return reverse("renewables:plant", args=[self.eic])

    @classmethod
    def scope(cls, actor: Actor) -> Q | None:
        """Also those that the actor has had statements about. A buyer has no others."""
        if actor.can(Right.PUBLISH_STATEMENTS):
            return EVERY_ROW
        if not (evaluated := own_rows(actor, "line__contract__")):
            return None
        stated = Q(pk__in=cls.unscoped.filter(evaluated).values("pk"))
        return stated | Q(producer=actor.participant) if actor.role is Role.PRODUCER else stated


class Contract(_Tidied):
    """A purchase has both parties. With one, the other is OKTE: for a producer's top-up, or a buyer's fee."""

    class Billing(models.TextChoices):
        MONTHLY = "monthly", _("Monthly")
        YEARLY = "yearly", _("Yearly")

    CODES = ("variable_symbol", "constant_symbol", "iban", "bic")
    WIDTHS = {"constant_symbol": 4}

    number = _text(_("contract number"), 35, unique=True)
    producer = models.ForeignKey(
        Participant,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="+",
        limit_choices_to={"is_producer": True},
        verbose_name=_("producer"),
        help_text=_("Empty for a buyer's contract with OKTE."),
    )
    buyer = models.ForeignKey(
        Participant,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="+",
        limit_choices_to={"is_buyer": True},
        verbose_name=_("buyer"),
        help_text=_("Empty for a producer's contract with OKTE, on the top-up."),
    )
    plants = models.ManyToManyField(
        Plant,
        blank=True,
        related_name="+",
        verbose_name=_("plants"),
        help_text=_("Empty for all the producer's plants."),
    )
    start_date = models.DateField(_("valid from"))
    end_date = models.DateField(
        _("first day of invalidity"), null=True, blank=True, help_text=_("Empty while it lasts.")
    )
    variable_symbol = _text(_("variable symbol"), 14, checks.validate_variable_symbol)
    constant_symbol = _text(_("constant symbol"), 6, checks.validate_constant_symbol, default="0308")
    iban = _text(
        "IBAN",
        42,
        checks.validate_iban,
        blank=True,
        help_text=_("Only if it is not the payee's usual account."),
    )
    bic = _text("BIC", 14, checks.validate_bic, blank=True)
    billing = models.CharField(_("billing"), max_length=10, choices=Billing, default=Billing.MONTHLY)
    is_vat_payer = models.BooleanField(_("the payee charges VAT"), default=False)
    vat_rate = models.DecimalField(
        _("VAT rate (%)"),
        max_digits=4,
        decimal_places=2,
        null=True,
        blank=True,
        validators=[MinValueValidator(0), MaxValueValidator(99)],
        help_text=_("A correction keeps the rate of the statement that it corrects."),
    )

    class Meta:
        verbose_name = _("contract")
        verbose_name_plural = _("contracts")
        constraints = [
            models.CheckConstraint(
                name="contract_has_a_party",
                condition=Q(producer__isnull=False) | Q(buyer__isnull=False),
                violation_error_message=_("Choose a producer, a buyer or both."),
            ),
            models.CheckConstraint(
                name="contract_ends_after_it_starts",
                condition=Q(end_date=None) | Q(end_date__gt=F("start_date")),
                violation_error_message=_("The validity cannot end before it starts."),
            ),
            models.CheckConstraint(
                name="contract_has_a_rate_if_taxed",
                condition=Q(is_vat_payer=True, vat_rate__isnull=False) | Q(is_vat_payer=False, vat_rate=None),
                violation_error_message=_("Enter a VAT rate if the payee charges VAT, and only then."),
            ),
        ]

    def __str__(self) -> str:
        return self.number

    @classmethod
    def scope(cls, actor: Actor) -> Q | None:
        return own_rows(actor)

    @property
    def payee(self) -> Participant:
        payee = self.producer or self.buyer
        assert payee is not None  # noqa: S101 - a constraint sees to it
        return payee

    @property
    def payer(self) -> Participant | None:
        """None for OKTE."""
        return self.buyer if self.producer_id else None

    @property
    def span(self) -> Period:
        return Period(self.start_date, self.end_date or date.max)

    @property
    def last_date(self) -> date | None:
        return self.end_date and self.end_date - ONE_DAY

    def clean(self) -> None:
        """Its parties decide who sees its statements."""
        if self.vat_rate is not None and 0 < self.vat_rate < 1:
            raise ValidationError({"vat_rate": _("Enter the rate in percent, such as 19.")})
        same = Contract.unscoped.filter(pk=self.pk, producer=self.producer_id, buyer=self.buyer_id)
        if self.pk and self.line_set.exists() | self.statement_set.exists() and not same.exists():
            raise ValidationError(
                _("The contract has statements, so its parties stay. End it and add a new one.")
            )
