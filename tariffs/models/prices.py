"""An operator's tariffs, version by version. Price lists are public, so none is scoped."""

from django.db import models
from django.utils.translation import gettext_lazy as _

from code_lists.models import CODE_LENGTH
from core.fields import FixedPointField
from participants.models import SYSTEM_OPERATORS, Participant
from tariffs.pricing.inputs import Basis, PricedItem

TARIFF_NAME_LENGTH = 35
REGISTER_LENGTH = 35
# As many as an invoice line takes: 26.6864 € for a MWh needs seven for a kWh.
PRICE_PLACES = 8


class TariffVersion(models.Model):
    """A whole tariff, from ``start_date`` until the next version with its name."""

    operator = models.ForeignKey(
        Participant,
        models.PROTECT,
        related_name="+",
        db_index=False,
        limit_choices_to=SYSTEM_OPERATORS,
        verbose_name=_("system operator"),
    )
    name = models.CharField(_("tariff"), max_length=TARIFF_NAME_LENGTH)
    start_date = models.DateField(_("valid from"))

    class Meta:
        constraints = [
            models.UniqueConstraint(name="one_version_a_day", fields=["operator", "name", "start_date"])
        ]

    def __str__(self) -> str:
        return f"{self.name} {self.start_date}"


class TariffItem(models.Model):
    """One price of a tariff's version. An invoice has its lines in the order of the items' ids."""

    version = models.ForeignKey(TariffVersion, models.CASCADE, related_name="items")
    item = models.CharField(_("item code"), max_length=CODE_LENGTH)
    sub_item = models.CharField(_("additional code"), max_length=CODE_LENGTH, blank=True)
    basis = models.CharField(_("basis"), max_length=12)
    register = models.CharField(_("register"), max_length=REGISTER_LENGTH, blank=True)
    unit = models.CharField(_("unit"), max_length=3)
    price = FixedPointField(_("unit price"), places=PRICE_PLACES)
    vat_rate = FixedPointField(_("VAT rate"), places=2)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return " ".join(filter(None, (self.item, self.sub_item)))

    def for_pricing(self) -> PricedItem:
        assert self.price is not None and self.vat_rate is not None  # noqa: S101, PT018 - the columns are NOT NULL
        return PricedItem(
            item=self.item,
            sub_item=self.sub_item,
            basis=Basis(self.basis),
            register=self.register,
            unit=self.unit,
            price=self.price,
            vat_rate=self.vat_rate,
        )
