"""Keeps a form that was opened before somebody else's change from undoing it.

Beside each field the page carries a digest of the stored value that it showed. A post without the digests
is not checked.
"""

import hashlib
from collections.abc import Callable, Iterable
from datetime import date, datetime
from decimal import Decimal
from functools import wraps
from typing import Any, TypeVar, cast

from django import forms
from django.core.exceptions import ValidationError
from django.db import models, transaction
from django.http import HttpRequest, HttpResponseBase
from django.utils.datastructures import MultiValueDict
from django.utils.html import format_html_join
from django.utils.translation import gettext as _

from pages import formats

SEEN_SUFFIX = "-seen"

_View = TypeVar("_View", bound=Callable[..., HttpResponseBase])


class RefusesStale(forms.BaseForm):
    """Refuses a post if a stored value has changed since the form was opened.

    The form comes back with what the user typed and, in the other fields, with what is stored now.
    It needs the stored values as ``initial`` or ``instance`` when it is bound too.
    """

    def seen_inputs(self) -> str:
        """Return the hidden inputs with the digests. ``{{ form }}`` includes them."""
        return format_html_join(
            "",
            '<input type="hidden" name="{}" value="{}">',
            ((field.html_name + SEEN_SUFFIX, _stored_digest(field)) for field in self._stored_fields()),
        )

    def full_clean(self) -> None:
        conflicts = {field.name: text for field in self._stored_fields() if (text := self._merge(field))}
        super().full_clean()
        if not conflicts:
            return
        for name, text in conflicts.items():
            self.add_error(name, text)
        for field in filter(_is_never_shown, self):
            if field.data:
                is_file = isinstance(field.field, forms.FileField)
                self.add_error(
                    field.name, _("Choose the file again.") if is_file else _("Type the password again.")
                )

    def _stored_fields(self) -> list[forms.BoundField]:
        return [each for each in self if not (each.is_hidden or each.field.disabled or _is_never_shown(each))]

    def _seen_digest(self, field: forms.BoundField) -> str | None:
        """Return the digest of the value that the page showed, or None if the field is not checked.

        A field that the page lacked counts as shown empty.
        """
        if (name := field.html_name + SEEN_SUFFIX) in self.data:
            return str(self.data[name])
        is_new_row = self.empty_permitted
        return digest(None) if has_digests(self.data) and not is_new_row else None

    def _merge(self, field: forms.BoundField) -> str | None:
        """Bring a field that the user left alone up to date, and return the error if it was out of date."""
        seen, stored = self._seen_digest(field), _stored_digest(field)
        if seen in (None, stored) or (typed := _typed_digest(field)) == stored:
            return None
        if typed != seen:
            return _(
                "Somebody changed this meanwhile to “%(value)s”, so nothing was saved. "
                "Saving again puts yours in its place."
            ) % {"value": _stored_in_words(field)}
        self.data = _with_stored_value(self.data, field)
        return _("Somebody changed this meanwhile, so nothing was saved. Check the new value and save again.")


def locks(model: type[models.Model], key: str = "pk") -> Callable[[_View], _View]:
    """Make a view handle a post under a lock on the row that its argument ``key`` names.

    Of two posts at the same moment, the second then sees the first one's change.
    """

    def decorator(view: _View) -> _View:
        @wraps(view)
        def locking(request: HttpRequest, **arguments: Any) -> HttpResponseBase:
            if request.method != "POST":
                return view(request, **arguments)
            with transaction.atomic():
                lock_row(model, **{key: arguments[key]})
                return view(request, **arguments)

        return cast(_View, locking)

    return decorator


def lock_row(model: type[models.Model], **lookup: Any) -> None:
    model._base_manager.select_for_update(no_key=True).filter(**lookup).values_list("pk").first()


def has_digests(data: Iterable[str]) -> bool:
    return any(name.endswith(SEEN_SUFFIX) for name in data)


def digest(value: Any) -> str:
    return hashlib.sha256(_comparable(value).encode(errors="replace")).hexdigest()[:16]


def _comparable(value: Any) -> str:
    """Return the same text for a stored value as for that value after its way through a browser."""
    if value is None or value is False:
        return ""
    if isinstance(value, list | tuple):
        return "\0".join(sorted(map(_comparable, value)))
    if isinstance(value, datetime):
        return str(int(value.timestamp()))
    if isinstance(value, Decimal):
        return str(value.normalize())
    return str(value).replace("\r\n", "\n").strip()


def _is_never_shown(field: forms.BoundField) -> bool:
    return isinstance(field.field.widget, forms.PasswordInput | forms.FileInput)


def _stored_digest(field: forms.BoundField) -> str:
    return digest(field.field.prepare_value(field.initial))


def _typed_digest(field: forms.BoundField) -> str:
    try:
        return digest(field.field.prepare_value(field.field.clean(field.data)))
    except ValidationError:
        return digest(field.data)


def _with_stored_value(data: Any, field: forms.BoundField) -> Any:
    data, widget, value = data.copy(), field.field.widget, field.field.prepare_value(field.initial)
    if isinstance(widget, forms.MultiWidget):
        for index, part in enumerate(widget.decompress(value) or ()):
            data[f"{field.html_name}_{index}"] = part
    elif isinstance(value, list) and isinstance(data, MultiValueDict):
        data.setlist(field.html_name, value)
    else:
        data[field.html_name] = value
    return data


def _stored_in_words(bound: forms.BoundField) -> str:
    field, value = bound.field, bound.field.prepare_value(bound.initial)
    values = [each for each in (value if isinstance(value, list) else [value]) if each not in (None, "")]
    if isinstance(field, forms.ModelChoiceField) and field.queryset is not None:
        rows = field.queryset.filter(**{f"{field.to_field_name or 'pk'}__in": values})
        return ", ".join(map(field.label_from_instance, rows))
    labels = dict(getattr(field.widget, "choices", ()))
    return ", ".join(_in_words(labels.get(each, each)) for each in values)


def _in_words(value: Any) -> str:
    if isinstance(value, datetime):
        return formats.moment(value)
    return formats.day(value) if isinstance(value, date) else str(value)
