"""Market participants and their users."""

from typing import Any

from django.contrib.auth.models import AbstractUser
from django.core.exceptions import ValidationError
from django.db import models
from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from participants.roles import GRANTS, MarketRole, Role
from participants.validators import validate_eic
from tsvd import eic

SYSTEM_OPERATORS = Q(is_distribution_operator=True) | Q(is_transmission_operator=True)
NAME_IS_TAKEN = _("This name is taken. Choose another one.")


class Participant(models.Model):
    """A company on the market. Names and EICs are public, so this table is not scoped."""

    eic = models.CharField("EIC", max_length=eic.LENGTH, unique=True, validators=[validate_eic])
    name = models.CharField(_("name"), max_length=200)
    is_active = models.BooleanField(
        _("is active"), default=True, help_text=_("Users of an inactive participant cannot act for it.")
    )
    is_market_operator = models.BooleanField(MarketRole.MARKET_OPERATOR.label, default=False)
    is_transmission_operator = models.BooleanField(MarketRole.TRANSMISSION_OPERATOR.label, default=False)
    is_distribution_operator = models.BooleanField(MarketRole.DISTRIBUTION_OPERATOR.label, default=False)
    is_supplier = models.BooleanField(MarketRole.SUPPLIER.label, default=False)
    is_balance_responsible = models.BooleanField(MarketRole.BALANCE_RESPONSIBLE.label, default=False)
    is_buyer = models.BooleanField(MarketRole.BUYER.label, default=False)
    is_producer = models.BooleanField(MarketRole.PRODUCER.label, default=False)

    class Meta:
        verbose_name = _("market participant")
        verbose_name_plural = _("market participants")
        ordering = ["name"]
        constraints = [
            models.CheckConstraint(
                name="participant_has_a_market_role",
                condition=Q(*[(role.value, True) for role in MarketRole], _connector=Q.OR),
                violation_error_message=_("Choose at least one market role."),
            )
        ]

    def __str__(self) -> str:
        return f"{self.name} ({self.eic})"

    @property
    def market_roles(self) -> list[MarketRole]:
        return [role for role in MarketRole if getattr(self, role.value)]

    def admits(self, role: Role) -> bool:
        """Return whether this participant's users may hold ``role``."""
        return GRANTS[role].needs in (None, *self.market_roles)


class User(AbstractUser):
    """A person, or the system of a ``ServiceAccount``. Staff are OKTE's employees, who work in the admin."""

    def save(self, *args: Any, **options: Any) -> None:
        if "username" in (options.get("update_fields") or ["username"]):
            self._check_name()
        super().save(*args, **options)

    def clean(self) -> None:
        super().clean()
        self._check_name()

    def _check_name(self) -> None:
        """Refuse a new name that differs from another only in case: neither user could sign in.

        It is no database constraint, since stored service accounts with such names work and must go on.
        """
        alike = dict(User.objects.filter(username__iexact=self.username).values_list("pk", "username"))
        is_unchanged = alike.pop(self.pk, None) == self.username
        if not is_unchanged and set(alike.values()) - {self.username}:
            raise ValidationError({"username": NAME_IS_TAKEN})


class Membership(models.Model):
    """A user's role within one participant."""

    user = models.ForeignKey(User, models.CASCADE, related_name="memberships", verbose_name=_("user"))
    participant = models.ForeignKey(
        Participant, models.PROTECT, related_name="memberships", verbose_name=_("market participant")
    )
    role = models.CharField(_("role"), max_length=20, choices=Role)

    class Meta:
        verbose_name = _("role")
        verbose_name_plural = _("roles")
        constraints = [
            models.UniqueConstraint(fields=["user", "participant", "role"], name="membership_is_unique")
        ]

    def __str__(self) -> str:
        return f"{self.user}: {self.get_role_display()}, {self.participant}"

    def clean(self) -> None:
        if self.participant_id and self.role in Role.values and not self.participant.admits(Role(self.role)):
            raise ValidationError({"role": _("The participant lacks the market role that this role needs.")})
