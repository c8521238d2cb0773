"""The contracts under which statements are published."""

from datetime import date

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.db.models import F, Q
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from participants.actors import Actor
from participants.models import Participant
from participants.models.tidied import Tidied, text_field
from participants.validators import validate_bic, validate_iban
from renewables import validators as checks
from renewables.models.base import own_rows
from renewables.models.plants import Plant
from tsvd import Period
from tsvd.periods import ONE_DAY


class Contract(Tidied):
    """A contract for a purchase, a top-up or a buyer's fee.

    A purchase names both a producer and a buyer. If only one is named, the other party is OKTE: for a
    producer's top-up, or a buyer's fee.
    """

    class Billing(models.TextChoices):
        MONTHLY = "monthly", pgettext_lazy("billing", "Monthly")
        YEARLY = "yearly", pgettext_lazy("billing", "Yearly")

    CODES = ("variable_symbol", "constant_symbol", "iban", "bic")
    WIDTHS = {"constant_symbol": 4}

    number = text_field(_("contract number"), 35, unique=True)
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
    variable_symbol = text_field(_("variable symbol"), 14, checks.validate_variable_symbol)
    constant_symbol = text_field(_("constant symbol"), 6, checks.validate_constant_symbol, default="0308")
    iban = text_field(
        "IBAN",
        42,
        validate_iban,
        blank=True,
        help_text=_("Only if it is not the payee's usual account."),
    )
    bic = text_field("BIC", 14, validate_bic, blank=True)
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
        """Return the participant that pays, or None if OKTE does."""
        return self.buyer if self.producer_id else None

    @property
    def span(self) -> Period:
        return Period(self.start_date, self.end_date or date.max)

    @property
    def last_date(self) -> date | None:
        return self.end_date and self.end_date - ONE_DAY

    def rivals(self) -> list["Contract"]:
        """Return the other contracts that cover one of its plants on one of its days.

        Only those of the same kind count, and of the same precedence: both name plants, or neither does.
        """
        others = Contract.unscoped.filter(producer=self.producer_id, buyer__isnull=self.buyer_id is None)
        plants = self.plants.all()
        alike = others.filter(plants__in=plants).distinct() if plants else others.filter(plants=None)
        return [
            each for each in alike.exclude(pk=self.pk) if self.producer_id and each.span.overlaps(self.span)
        ]

    def clean(self) -> None:
        """Check that the VAT rate is in percent, and that a contract with statements keeps its parties.

        Its parties decide who sees its statements.
        """
        if self.vat_rate is not None and 0 < self.vat_rate < 1:
            raise ValidationError({"vat_rate": _("Enter the rate in percent, such as 19.")})
        same = Contract.unscoped.filter(pk=self.pk, producer=self.producer_id, buyer=self.buyer_id)
        if self.pk and self.line_set.exists() | self.statement_set.exists() and not same.exists():
            raise ValidationError(
                _("The contract has statements, so its parties stay. End it and add a new one.")
            )
