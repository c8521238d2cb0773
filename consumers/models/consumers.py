"""Consumers, and what each supplier has entered about them."""

from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from core.indexes import TrigramIndex
from core.search import SearchField
from participants.actors import Actor
from participants.models import Participant
from participants.roles import Right
from participants.scoping import EVERY_ROW, Scoped
from tsvd import eic


class Consumer(Scoped):
    """A consumer, known by an identification number and an EIC. Neither ever changes."""

    # Eight digits for an IČO, ten for a DIČ or a Slovak IČ DPH, or a foreign VAT number.
    number = models.CharField(_("identification number"), max_length=14, unique=True)
    eic = models.CharField("EIC", max_length=eic.LENGTH, unique=True)
    created_at = models.DateTimeField(_("created"))

    class Meta:
        verbose_name = _("consumer")
        verbose_name_plural = _("consumers")
        indexes = [TrigramIndex(fields=["number", "eic"], name="consumer_search")]

    def __str__(self) -> str:
        return self.eic


class ConsumerRecord(Scoped):
    """One participant's own details of a consumer. No supplier sees or overwrites another's."""

    consumer = models.ForeignKey(Consumer, models.CASCADE, related_name="records", db_index=False)
    participant = models.ForeignKey(Participant, models.PROTECT, related_name="+")
    name = models.CharField(max_length=200, blank=True)
    search_name = SearchField(source="full_name")
    first_name = models.CharField(max_length=50, blank=True)
    vat_number = models.CharField(max_length=20, blank=True)
    street = models.CharField(max_length=100, blank=True)
    house_number = models.CharField(max_length=20, blank=True)
    registration_number = models.CharField(max_length=20, blank=True)
    city = models.CharField(max_length=60, blank=True)
    zip_code = models.CharField(max_length=10, blank=True)
    phone = models.CharField(max_length=60, blank=True)
    email = models.CharField(max_length=254, blank=True)
    is_business = models.BooleanField()
    changed_at = models.DateTimeField()

    DETAILS = (
        *("name", "first_name", "vat_number", "street", "house_number", "registration_number"),
        *("city", "zip_code", "phone", "email", "is_business"),
    )

    class Meta:
        indexes = [
            models.Index(fields=["search_name", "id"], name="record_by_name"),
            TrigramIndex(fields=["search_name"], name="record_search"),
        ]
        constraints = [models.UniqueConstraint(fields=["consumer", "participant"], name="one_record_each")]

    def __str__(self) -> str:
        return self.full_name or self.consumer.number

    def get_absolute_url(self) -> str:
        return reverse("consumers:consumer", args=[self.pk])

    @classmethod
    def scope(cls, actor: Actor) -> Q | None:
        if actor.can(Right.OVERSEE_REGISTRY):
            return EVERY_ROW
        return Q(participant=actor.participant) if actor.can(Right.KEEP_CONSUMERS) else None

    @property
    def full_name(self) -> str:
        return f"{self.name} {self.first_name}".strip()
