"""Lists of item codes, and which list each system operator uses. All are public, so none is scoped."""

from datetime import date

from django.core.exceptions import ValidationError
from django.db import models
from django.db.models import F, Q
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from participants.models import SYSTEM_OPERATORS, Participant
from tsvd import Text
from tsvd.periods import ONE_DAY

CODE_LENGTH = 35


class CodeList(models.Model):
    """The values of ``ITEM_NUMBER`` that one operator issues. That operator need not be a participant."""

    name = models.CharField(_("name"), max_length=100, unique=True)
    is_regional = models.BooleanField(
        _("list of a regional operator"), default=False, help_text=_("Local systems may adopt it themselves.")
    )

    class Meta:
        verbose_name = _("code list")
        verbose_name_plural = _("code lists")
        ordering = ["name"]

    def __str__(self) -> str:
        return self.name


class Code(models.Model):
    """An item, an item with an additional code, or an additional code that goes with any item.

    It is valid from ``start_date`` until the day before ``end_date``. Either end may be open.
    """

    class Kind(models.TextChoices):
        """Whether a code is priced or technical. The values are those of ``LIN/CONFIGURATION``."""

        PRICED = "PRL", pgettext_lazy("kind of code", "Priced")
        TECHNICAL = "TEI", pgettext_lazy("kind of code", "Technical")

    code_list = models.ForeignKey(CodeList, models.CASCADE, related_name="codes", verbose_name=_("code list"))
    item = models.CharField(
        _("item code"),
        max_length=CODE_LENGTH,
        blank=True,
        help_text=_("Empty for an additional code that goes with any item."),
    )
    sub_item = models.CharField(_("additional code"), max_length=CODE_LENGTH, blank=True)
    kind = models.CharField(_("kind of code"), max_length=3, choices=Kind, default=Kind.PRICED)
    description_sk = models.CharField(_("description in Slovak"), max_length=200)
    description_en = models.CharField(
        _("description in English"), max_length=200, blank=True, help_text=_("If empty, the Slovak is shown.")
    )
    start_date = models.DateField(_("valid from"), null=True, blank=True)
    end_date = models.DateField(_("first day of invalidity"), null=True, blank=True)

    class Meta:
        verbose_name = _("code")
        verbose_name_plural = _("codes")
        constraints = [
            models.CheckConstraint(
                name="code_is_not_empty",
                condition=~Q(item="", sub_item=""),
                violation_error_message=_("Enter an item code, an additional code or both."),
            ),
            models.CheckConstraint(
                name="code_ends_after_it_starts",
                condition=Q(start_date=None) | Q(end_date=None) | Q(end_date__gt=F("start_date")),
                violation_error_message=_("The validity cannot end before it starts."),
            ),
        ]

    def __str__(self) -> str:
        return " ".join(filter(None, (self.item, self.sub_item)))

    @property
    def description(self) -> Text:
        return Text(en=self.description_en or self.description_sk, sk=self.description_sk)

    @property
    def last_date(self) -> date | None:
        return self.end_date and self.end_date - ONE_DAY

    @property
    def span(self) -> tuple[date, date]:
        """The validity as a half-open range, with ``date.min`` and ``date.max`` for open ends."""
        return self.start_date or date.min, self.end_date or date.max

    def clean(self) -> None:
        start, end = self.span
        versions = Code.objects.filter(
            code_list=self.code_list_id, item=self.item, sub_item=self.sub_item, kind=self.kind
        )
        if any(other.span[0] < end and start < other.span[1] for other in versions.exclude(pk=self.pk)):
            raise ValidationError(_("The list already has this code for some of these days."))


def day_after(last_date: date | None) -> date | None:
    """Return the ``end_date`` for a last valid day. Billing systems write 31 December 9999 for “no end”."""
    return last_date + ONE_DAY if last_date and last_date < date.max else None


class ListUse(models.Model):
    """The one list that an operator bills by: its own, or an adopted one."""

    operator = models.OneToOneField(
        Participant,
        models.CASCADE,
        related_name="+",
        limit_choices_to=SYSTEM_OPERATORS,
        verbose_name=_("system operator"),
    )
    code_list = models.ForeignKey(CodeList, models.PROTECT, related_name="uses", verbose_name=_("code list"))
    is_own = models.BooleanField(
        _("the operator's own list"),
        default=False,
        help_text=_("An operator with a list of its own cannot adopt another."),
    )

    class Meta:
        verbose_name = _("operator's code list")
        verbose_name_plural = _("operators' code lists")
        ordering = ["-is_own", "operator__name"]
        constraints = [
            models.UniqueConstraint(
                name="code_list_has_one_owner",
                fields=["code_list"],
                condition=Q(is_own=True),
                violation_error_message=_("This list is already another operator's own."),
            )
        ]

    def __str__(self) -> str:
        return f"{self.operator}: {self.code_list}"


class OwnCode(models.Model):
    """A code that an operator keeps beside whichever list it adopts. It is valid on every day."""

    operator = models.ForeignKey(
        Participant,
        models.CASCADE,
        related_name="+",
        db_index=False,
        limit_choices_to=SYSTEM_OPERATORS,
        verbose_name=_("system operator"),
    )
    item = models.CharField(
        _("item code"),
        max_length=CODE_LENGTH,
        blank=True,
        help_text=_("Empty for an additional code that goes with any item."),
    )
    sub_item = models.CharField(_("additional code"), max_length=CODE_LENGTH, blank=True)
    kind = models.CharField(_("kind of code"), max_length=3, choices=Code.Kind, default=Code.Kind.PRICED)
    description_sk = models.CharField(_("description in Slovak"), max_length=200)
    description_en = models.CharField(
        _("description in English"), max_length=200, blank=True, help_text=_("If empty, the Slovak is shown.")
    )

    class Meta:
        ordering = ["item", "sub_item"]
        constraints = [
            models.UniqueConstraint(name="own_code_is_kept_once", fields=["operator", "item", "sub_item"]),
            models.CheckConstraint(
                name="own_code_is_not_empty",
                condition=~Q(item="", sub_item=""),
                violation_error_message=_("Enter an item code, an additional code or both."),
            ),
        ]

    def __str__(self) -> str:
        return str(self.as_code())

    def as_code(self) -> Code:
        """Return it as an unsaved row of a list, which is what look-ups work with."""
        return Code(
            item=self.item,
            sub_item=self.sub_item,
            kind=self.kind,
            description_sk=self.description_sk,
            description_en=self.description_en,
        )

    def clean(self) -> None:
        if self.pk:
            return
        if ListUse.objects.filter(operator=self.operator_id, is_own=True).exists():
            raise ValidationError(_("Your company has a code list of its own. Only OKTE can change that."))
        same = {"item": self.item, "sub_item": self.sub_item}
        listed = Code.objects.filter(code_list__uses__operator=self.operator_id, end_date=None, **same)
        if listed.exists() or OwnCode.objects.filter(operator=self.operator_id, **same).exists():
            raise ValidationError(_("You already have this code, in your code list or among your own."))


class LoadedFixture(models.Model):
    """Records that a shipped list has been loaded. It outlives the list, so a deleted one stays deleted."""

    name = models.CharField(max_length=100, unique=True)

    def __str__(self) -> str:
        return self.name
