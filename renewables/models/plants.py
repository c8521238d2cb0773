"""Plants and their former owners."""

from datetime import date
from typing import Any

from django.core.exceptions import ValidationError
from django.db import models, transaction
from django.db.models import Q
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from core.search import SearchField
from participants.actors import Actor
from participants.models import Participant
from participants.models.tidied import Tidied, text_field
from participants.roles import Right, Role
from participants.scoping import EVERY_ROW, Scoped
from participants.validators import validate_eic
from renewables.models.base import own_rows
from tsvd import eic


class Plant(Tidied):
    CODES = ("eic",)

    eic = models.CharField("EIC", max_length=eic.LENGTH, unique=True, validators=[validate_eic])
    name = text_field(_("name"), 200)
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
    start_date = models.DateField(
        _("with this producer from"),
        null=True,
        blank=True,
        help_text=_("Its first day in operation. After a sale, change this together with the producer."),
    )
    end_date = models.DateField(_("first day out of operation"), null=True, blank=True)

    class Meta:
        verbose_name = _("plant")
        verbose_name_plural = _("plants")

    def __str__(self) -> str:
        return f"{self.name} ({self.eic})"

    def save(self, *args: Any, **options: Any) -> None:
        before = Plant.unscoped.filter(pk=self.pk).first()
        with transaction.atomic():
            super().save(*args, **options)
            if before and self._is_sold_by(before):
                self.former_owners.create(producer=before.producer, start_date=before.start_date)
            elif before and (seller := self._returns_to(before)):
                seller.delete()

    def get_absolute_url(self) -> str:
        return reverse("renewables:plant", args=[self.eic])

    @classmethod
    def scope(cls, actor: Actor) -> Q | None:
        """Return a filter for the plants that the actor has had statements about, and a producer's own."""
        if actor.can(Right.PUBLISH_STATEMENTS):
            return EVERY_ROW
        if not (evaluated := own_rows(actor, "line__contract__")):
            return None
        stated = Q(pk__in=cls.unscoped.filter(evaluated).values("pk"))
        return stated | Q(producer=actor.participant) if actor.role is Role.PRODUCER else stated

    def clean(self) -> None:
        """Check the dates, and that what is published stays with the plant and producer that it was about."""
        if self.start_date and self.end_date and self.end_date <= self.start_date:
            raise ValidationError({"end_date": _("The validity cannot end before it starts.")})
        before = Plant.unscoped.filter(pk=self.pk).first()
        if before is None:
            return
        is_evaluated = self.line_set.exists()
        if is_evaluated and self.eic != before.eic:
            raise ValidationError({"eic": _("The plant has statements, so its EIC stays.")})
        is_undated = is_evaluated and self.producer_id != before.producer_id and not self._is_sold_by(before)
        starts = [each.start_date or date.min for each in self.former_owners.all()]
        is_too_early = any(day >= (self.start_date or date.min) for day in starts)
        if (is_undated or is_too_early) and not self._returns_to(before):
            text = _("Give the day from which the plant is this producer's. It must follow the former one's.")
            raise ValidationError({"start_date": text})

    def last_seller(self) -> "FormerOwner | None":
        return self.former_owners.last() if self.pk else None

    def _returns_to(self, before: "Plant") -> "FormerOwner | None":
        """Return the last seller if this change undoes its sale, by restoring it with its own first day."""
        seller = self.last_seller()
        is_restored = seller and (seller.producer_id, seller.start_date) == (
            self.producer_id,
            self.start_date,
        )
        return seller if is_restored and self.producer_id != before.producer_id else None

    def _is_sold_by(self, before: "Plant") -> bool:
        is_later = (self.start_date or date.min) > (before.start_date or date.min)
        return is_later and self.producer_id != before.producer_id


class FormerOwner(Scoped):
    """A producer that owned a plant from ``start_date`` until the next owner's first day."""

    plant = models.ForeignKey(Plant, models.CASCADE, related_name="former_owners")
    producer = models.ForeignKey(Participant, models.PROTECT, related_name="+", verbose_name=_("producer"))
    start_date = models.DateField(_("with this producer from"), null=True, blank=True)

    class Meta:
        ordering = ["pk"]
        verbose_name = _("former producer")
        verbose_name_plural = _("former producers")

    def __str__(self) -> str:
        return str(self.producer)
