"""What OKTE has evaluated, and the statements that publish it."""

import zlib
from decimal import Decimal

from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

import tsvd
from core.fields import FixedPointField
from participants.actors import Actor
from participants.models import Participant, User
from participants.scoping import Scoped
from renewables.models.base import own_rows
from renewables.models.contracts import Contract
from renewables.models.plants import Plant
from spreadsheets.models import Job

DAILY_TYPES = tsvd.codes_where(lambda kind: kind.is_daily)


class Stream(models.TextChoices):
    DAILY = "daily", _("Daily purchase")
    PURCHASE = "purchase", _("Monthly purchase")
    TOP_UP = "top_up", _("Top-up")


class Evaluation(Scoped):
    """One upload of evaluations that published something."""

    job = models.ForeignKey(Job, models.PROTECT, null=True, blank=True, related_name="+")
    published_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    published_at = models.DateTimeField()

    def __str__(self) -> str:
        return str(self.pk)


class Line(Scoped):
    """One plant's energy in one period, as evaluated. A correction adds a line and retires this one."""

    evaluation = models.ForeignKey(Evaluation, models.PROTECT, related_name="+")
    retired_by = models.ForeignKey(
        Evaluation, models.PROTECT, null=True, blank=True, related_name="+", db_index=False
    )
    stream = models.CharField(max_length=10, choices=Stream)
    plant = models.ForeignKey(Plant, models.PROTECT, db_index=False)
    contract = models.ForeignKey(Contract, models.PROTECT)
    start_date = models.DateField()
    end_date = models.DateField()
    mwh = FixedPointField(places=6)
    # The price index or the top-up price.
    price = FixedPointField(places=6)
    amount = FixedPointField(places=2)
    limit_price = FixedPointField(places=6, null=True, blank=True)
    decision = models.CharField(max_length=20, blank=True)
    coefficient = FixedPointField(places=6, null=True, blank=True)
    fee = FixedPointField(places=6, null=True, blank=True)

    class Meta:
        indexes = [
            models.Index(fields=["plant", "start_date"], name="line_of_plant"),
            models.Index(fields=["start_date"], name="line_by_day"),
        ]
        constraints = [
            models.UniqueConstraint(
                name="one_line_in_force",
                fields=["plant", "stream", "start_date"],
                condition=Q(retired_by=None),
            )
        ]

    def __str__(self) -> str:
        return f"{self.plant.eic} {self.period}"

    @classmethod
    def scope(cls, actor: Actor) -> Q | None:
        return own_rows(actor, "contract__")

    @property
    def period(self) -> tsvd.Period:
        return tsvd.Period(self.start_date, self.end_date)

    @property
    def stated(self) -> tsvd.StatementLine:
        """Return the line as the producer's statement has it, without the buyer's fee."""
        return tsvd.StatementLine(
            plant=self.plant.eic,
            period=self.period,
            quantity=self.mwh or Decimal(0),
            price=self.price or Decimal(0),
            amount=self.amount or Decimal("0.00"),
            limit_price=self.limit_price,
            decision=self.decision or None,
            coefficient=self.coefficient,
        )


class Statement(Scoped):
    """A published statement.

    The XML is the record, and the other columns index it. The database refuses to change or delete one.
    """

    # Given in the order of publication, with no gaps. It is also the number in ``access_ref``.
    serial = models.BigIntegerField(primary_key=True)
    evaluation = models.ForeignKey(Evaluation, models.PROTECT, related_name="+")
    transaction = models.CharField(max_length=3)
    contract = models.ForeignKey(Contract, models.PROTECT)
    summary = models.ForeignKey("self", models.PROTECT, null=True, blank=True, related_name="+")
    plants = models.ManyToManyField(Plant, related_name="+")
    # What a summary sums up, or under what a part is summed: VYK_MES, for one.
    meaning = models.CharField(max_length=20, blank=True)
    start_date = models.DateField()
    end_date = models.DateField()
    # In a correction, the quantity and the amounts are differences.
    mwh = FixedPointField(places=6)
    net_amount = FixedPointField(places=2)
    vat_rate = FixedPointField(places=2, null=True, blank=True)
    payable = FixedPointField(places=2)
    compressed_xml = models.BinaryField()
    sha256 = models.CharField(max_length=64)

    class Meta:
        indexes = [models.Index(fields=["start_date"], name="statement_by_day")]

    def __str__(self) -> str:
        return f"{self.transaction} {self.access_ref}"

    def get_absolute_url(self) -> str:
        return reverse("renewables:statement", args=[self.pk])

    @classmethod
    def scope(cls, actor: Actor) -> Q | None:
        return own_rows(actor, "contract__")

    @property
    def access_ref(self) -> str:
        return f"OZE{self.serial:011}"

    @staticmethod
    def serial_of(access_ref: str) -> int:
        return int(access_ref.removeprefix("OZE"))

    @property
    def kind(self) -> tsvd.Transaction:
        return tsvd.TRANSACTIONS[self.transaction]

    @property
    def period(self) -> tsvd.Period:
        return tsvd.Period(self.start_date, self.end_date)

    @property
    def is_daily(self) -> bool:
        return self.transaction in DAILY_TYPES

    @property
    def xml(self) -> bytes:
        return zlib.decompress(self.compressed_xml)

    def read(self) -> tsvd.Statement:
        content = tsvd.read(self.xml)
        assert isinstance(content, tsvd.Statement)  # noqa: S101 - nothing else is stored here
        return content


class Walk(Scoped):
    """A partner system's pass through the pages of one answer.

    Statements published after it starts are left out.
    """

    user = models.ForeignKey(User, models.CASCADE, related_name="+")
    participant = models.ForeignKey(Participant, models.CASCADE, related_name="+", db_index=False)
    # The flow, the period and the buyer asked for.
    question = models.CharField(max_length=60)
    access_ref = models.CharField(max_length=35)
    last_serial = models.BigIntegerField()
    page_size = models.PositiveIntegerField()
    started_at = models.DateTimeField()

    def __str__(self) -> str:
        return self.question
