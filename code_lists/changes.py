"""A change to one code from a given day. Earlier periods keep the code as it was."""

from copy import copy
from dataclasses import dataclass
from datetime import date

from django.core.exceptions import ValidationError
from django.db import models, transaction
from django.db.models import Q, QuerySet
from django.utils.translation import gettext_lazy as _

from code_lists.models import Code, CodeList
from pages import formats


class Action(models.TextChoices):
    ADD = "add", _("Add a code")
    DESCRIBE = "describe", _("Change a code's description")
    END = "end", _("End a code's validity")


@dataclass(frozen=True, kw_only=True)
class CodeChange:
    action: str
    item: str
    sub_item: str = ""
    kind: str = Code.Kind.PRICED
    description_sk: str = ""
    description_en: str = ""

    def __str__(self) -> str:
        return " ".join(filter(None, (self.item, self.sub_item)))

    @property
    def labels(self) -> tuple[str, str]:
        """The labels of the change's action and of its kind of code."""
        return str(Action(self.action).label), str(Code.Kind(self.kind).label)

    def check(self, code_list: CodeList, *, day: date) -> None:
        """Raise ``ValidationError`` if the change cannot be applied to the list from ``day``."""
        values = {"code": self, "day": formats.day(day)}
        exists = self._versions(code_list, day).exists()
        if self.action == Action.ADD and exists:
            raise ValidationError(_("The list already has the code %(code)s on %(day)s or later.") % values)
        if self.action != Action.ADD and not exists:
            raise ValidationError(
                _("The list has no code %(code)s of this kind on %(day)s or later.") % values
            )

    @transaction.atomic
    def apply(self, code_list: CodeList, *, day: date) -> None:
        CodeList.objects.select_for_update().get(pk=code_list.pk)
        self.check(code_list, day=day)
        descriptions = {"description_sk": self.description_sk, "description_en": self.description_en}
        if self.action == Action.ADD:
            names = {"item": self.item, "sub_item": self.sub_item, "kind": self.kind}
            code_list.codes.create(start_date=day, **names, **descriptions)
            return
        versions = self._versions(code_list, day)
        for current in versions.filter(Q(start_date=None) | Q(start_date__lt=day)):
            rest = copy(current)
            rest.pk, rest.start_date, current.end_date = None, day, day
            current.save()
            rest.save()
        if self.action == Action.END:
            versions.delete()
        else:
            versions.update(**descriptions)

    @transaction.atomic
    def move(self, code_list: CodeList, *, former_day: date, day: date) -> None:
        """Move this change, which was applied from ``former_day``, so that it applies from ``day``."""
        CodeList.objects.select_for_update().get(pk=code_list.pk)
        codes, (first, last) = self.codes_in(code_list), sorted((former_day, day))
        turns = {each for pair in codes.values_list("start_date", "end_date") for each in pair if each}
        if {each for each in turns if first <= each <= last} != {former_day}:
            text = _("The code %(code)s has had other changes around that day. OKTE can edit the list.")
            raise ValidationError(text % {"code": self})
        codes.filter(start_date=former_day).update(start_date=day)
        codes.filter(end_date=former_day).update(end_date=day)

    def codes_in(self, code_list: CodeList) -> QuerySet[Code]:
        """Return the list's rows for the code that this change concerns."""
        return code_list.codes.filter(item=self.item, sub_item=self.sub_item, kind=self.kind)

    def _versions(self, code_list: CodeList, day: date) -> QuerySet[Code]:
        return self.codes_in(code_list).filter(Q(end_date=None) | Q(end_date__gt=day))
