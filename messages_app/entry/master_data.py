"""The forms for UTILMD 020 and 021, in which a point's supplier and operator write to each other."""

from collections.abc import Iterator
from datetime import date, datetime
from typing import Any

from django import forms
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django_stubs_ext import StrOrPromise

import tsvd
from consumers.models import MeteringPoint
from consumers.selectors import supplier_throughout
from pages import formats
from pages.forms import DayField
from participants.actors import Actor
from participants.models import Participant

_CAPACITY, _METERING, _HOUSEHOLD = "221", "780", "782"
_AMPERES, _PROCESS = "E91", "S99"
_MOST_DOCUMENTS = 9
_UNCHANGED = {"": gettext_lazy("No change")}

_PROCESSES = {
    "COP": gettext_lazy("COP – a change of technical parameters"),
    "CMD": gettext_lazy("CMD – a change of commercial parameters"),
}
_AGREEMENTS = {
    "E01": gettext_lazy("The customer's own contract with the operator"),
    "E02": gettext_lazy("A combined contract through the supplier"),
}
_METERINGS = {
    "1T": gettext_lazy("1T – single tariff"),
    "1S": gettext_lazy("1S – single tariff, summed"),
    "2T": gettext_lazy("2T – two tariffs"),
    "2A": gettext_lazy("2A – two tariffs, storage heating"),
    "2P": gettext_lazy("2P – two tariffs, direct heating"),
    "2C": gettext_lazy("2C – two tariffs, heat pump"),
    "3T": gettext_lazy("3T – two tariffs, metered otherwise"),
}
_HOUSEHOLDS = {"D": gettext_lazy("Household"), "MD": gettext_lazy("Not a household")}
_CHARACTERISTICS: dict[str, tuple[StrOrPromise, dict[str, Any]]] = {
    _CAPACITY: (gettext_lazy("Reserved capacity (A)"), {}),
    _METERING: (gettext_lazy("Metering"), _METERINGS),
    _HOUSEHOLD: (gettext_lazy("Kind of customer"), _HOUSEHOLDS),
}
_HOLDER = gettext_lazy("Business partner number of the new holder")
_CONTRACT, _TARIFF = gettext_lazy("Contract"), gettext_lazy("Distribution tariff")
_NOTE, _DOCUMENTS = gettext_lazy("Note"), gettext_lazy("Documents")


def _optional_choice(label: StrOrPromise, choices: dict[str, Any]) -> forms.ChoiceField:
    return forms.ChoiceField(label=label, choices=list((_UNCHANGED | choices).items()), required=False)


class MasterDataForm(forms.Form):
    transaction: str
    # The process that the form opens with.
    usual_process: str

    process = forms.ChoiceField(label=gettext_lazy("Process"), choices=list(_PROCESSES.items()))
    number = forms.RegexField(
        r"^[0-9A-Z]+$",
        max_length=14,
        label=gettext_lazy("Your number of the process"),
        error_messages={"invalid": gettext_lazy("Use only digits and capital letters without accents.")},
    )
    valid_from = DayField(label=gettext_lazy("Valid from"))

    def __init__(self, *args: Any, point: MeteringPoint, actor: Actor | None = None, **options: Any) -> None:
        """Set up the form for an OOM.

        The recipient is its operator or, if ``actor`` is the operator, the supplier of the chosen day.
        """
        super().__init__(*args, **options)
        self.point = point
        self.operator = actor if actor and actor.side is tsvd.Side.OPERATOR else None
        self.recipient: Participant = point.operator

    def clean_valid_from(self) -> date:
        day: date = self.cleaned_data["valid_from"]
        if self.operator:
            period = tsvd.Period.inclusive(day, day)
            supplier = supplier_throughout(self.operator, point=self.point.eic, period=period)
            if supplier is None:
                raise forms.ValidationError(
                    _("The OOM has no supplier on that day, so there is nobody to write to.")
                )
            self.recipient = supplier
        return day

    def message(self, *, actor: Actor, now: datetime) -> tsvd.MasterData:
        """Return the message of a valid form. The hub gives it its reference number later."""
        data = self.cleaned_data
        return tsvd.MasterData(
            transaction=self.transaction,
            reference="OKT",
            access_ref=f"{data['process']}.{self.point.eic}.{data['number']}",
            created_at=now,
            sender=actor.participant.eic,
            recipient=self.recipient.eic,
            point=self.point.eic,
            period=tsvd.Period.inclusive(data["valid_from"], data["valid_from"]),
            **self.content(),
        )

    def content(self) -> dict[str, Any]:
        """Return the fields that only this type of message has."""
        return {}


class HolderForm(MasterDataForm):
    transaction = tsvd.Code.NEW_HOLDER
    usual_process = "CMD"

    new_holder = forms.CharField(label=_HOLDER, max_length=70)

    def content(self) -> dict[str, Any]:
        return {"new_holder": self.cleaned_data["new_holder"]}


class ChangeForm(MasterDataForm):
    transaction = tsvd.Code.CHANGE_REQUEST
    usual_process = "COP"

    capacity = forms.IntegerField(
        label=_CHARACTERISTICS[_CAPACITY][0], min_value=1, max_value=99_999, required=False
    )
    metering = _optional_choice(*_CHARACTERISTICS[_METERING])
    household = _optional_choice(*_CHARACTERISTICS[_HOUSEHOLD])
    agreement = _optional_choice(_CONTRACT, _AGREEMENTS)
    tariff = forms.CharField(label=_TARIFF, max_length=17, required=False)
    note = forms.CharField(label=_NOTE, max_length=512, required=False, widget=forms.Textarea({"rows": 2}))
    documents = forms.CharField(
        label=_DOCUMENTS, required=False, widget=forms.Textarea({"rows": 2, "class": "code"})
    )

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        hint = (
            _("The names of files that you send to the supplier, one a line, such as %(example)s.")
            if self.operator
            else _("The names of files that you send to the operator, one a line, such as %(example)s.")
        )
        example = f"{self.point.eic}-{timezone.localdate():%Y%m%d}-1.pdf"
        self.fields["documents"].help_text = hint % {"example": example}

    def clean_documents(self) -> list[str]:
        names: list[str] = self.cleaned_data["documents"].split()
        if len(names) > _MOST_DOCUMENTS:
            raise forms.ValidationError(_("A message can refer to nine documents at most."))
        faults = (tsvd.document_reference_fault(name, point=self.point.eic) for name in names)
        if texts := [formats.text(fault.text) for fault in faults if fault]:
            raise forms.ValidationError(texts)
        return names

    def clean(self) -> None:
        data = self.cleaned_data
        if data.get("tariff") and not data.get("agreement"):
            self.add_error("agreement", _("A tariff belongs to a contract. Choose its kind."))
        if not self.errors and not any(
            data[name] for name in self.fields if name not in MasterDataForm.base_fields
        ):
            raise forms.ValidationError(_("Fill in at least one thing to change."))

    def content(self) -> dict[str, Any]:
        data = self.cleaned_data
        characteristics = (
            data["capacity"]
            and tsvd.Characteristic(id=_CAPACITY, code=_AMPERES, value=str(data["capacity"])),
            data["metering"] and tsvd.Characteristic(id=_METERING, code=data["metering"]),
            data["household"] and tsvd.Characteristic(id=_HOUSEHOLD, code=data["household"]),
        )
        agreement = tsvd.Agreement(kind=data["agreement"], tariff=data["tariff"] or None)
        return {
            "process": _PROCESS,
            "characteristics": tuple(filter(None, characteristics)),
            "agreement": agreement if agreement.kind else None,
            "notes": (" ".join(data["note"].split()),) if data["note"] else (),
            "references": tuple(tsvd.Reference("DM", name) for name in data["documents"]),
        }


FORMS: dict[str, type[MasterDataForm]] = {form.transaction: form for form in (HolderForm, ChangeForm)}


def facts(message: tsvd.MasterData) -> Iterator[tuple[StrOrPromise, StrOrPromise]]:
    """Yield the label and the value of each thing that a message asks for, with the forms' own labels."""
    yield from ((_HOLDER, holder) for holder in (message.new_holder, *message.co_holders) if holder)
    for each in message.characteristics:
        label, meanings = _CHARACTERISTICS.get(each.id, (each.id, {}))
        yield label, each.value or meanings.get(each.code or "", each.code or "")
    if agreement := message.agreement:
        yield _CONTRACT, _AGREEMENTS.get(agreement.kind, agreement.kind)
        if agreement.tariff:
            yield _TARIFF, agreement.tariff
    yield from ((_NOTE, note) for note in message.notes)
    yield from ((_DOCUMENTS, document) for document in message.documents)
