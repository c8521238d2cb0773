"""The admin site, on which every model's form refuses a stale post."""

from typing import Any

from django import forms
from django.contrib import admin
from django.core.exceptions import ValidationError
from django.db import transaction
from django.http import HttpRequest, QueryDict
from django.utils.translation import gettext as _

from pages import stale


class PortalAdminSite(admin.AdminSite):
    def register(self, model_or_iterable: Any, admin_class: Any = None, **options: Any) -> None:
        guarded = _with_mixin(_GuardedAdmin, admin_class or admin.ModelAdmin)
        guarded.form = _with_mixin(stale.RefusesStale, guarded.form)
        super().register(model_or_iterable, guarded, **options)


class _GuardedAdmin(admin.ModelAdmin[Any]):
    def get_object(self, request: HttpRequest, object_id: str, from_field: str | None = None) -> Any:
        """Read the row under a lock when it is about to be written."""
        row = super().get_object(request, object_id, from_field)
        if row is None or request.method != "POST" or transaction.get_autocommit():
            return row
        stale.lock_row(self.model, pk=row.pk)
        return super().get_object(request, object_id, from_field)

    def get_inline_instances(self, request: HttpRequest, obj: Any = None) -> Any:
        inlines = super().get_inline_instances(request, obj)
        for inline in inlines:
            inline.form = _with_mixin(stale.RefusesStale, inline.form)
            inline.formset = _with_mixin(_FollowsStoredRows, inline.formset)
        return inlines


class _FollowsStoredRows(forms.BaseInlineFormSet[Any, Any, Any]):
    """Refuses a post if rows were added or removed meanwhile, and comes back with the rows stored now."""

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self._has_lost_rows = False
        if stale.has_digests(self.data):
            self._renumber_rows()

    def clean(self) -> None:
        super().clean()
        if self._has_lost_rows:
            raise ValidationError(
                _("Somebody removed a row meanwhile, so nothing was saved. Check the rest and save again.")
            )

    def _renumber_rows(self) -> None:
        key = self.model._meta.pk.name
        rows = self._posted_rows()
        seen = {row[key][0]: row for row in rows if any(row.get(key, ()))}
        stored = [str(row.pk) for row in self.get_queryset()]
        if list(seen) == stored:
            return
        # To the page, a row that it did not have is one whose fields were all empty.
        unseen = {name + stale.SEEN_SUFFIX: [stale.digest(None)] for name in self.form.base_fields}
        current = [seen.get(pk) or {key: [pk], **unseen} for pk in stored]
        typed = [row for row in rows if not any(row.get(key, ()))]
        self._has_lost_rows = any("DELETE" not in row for pk, row in seen.items() if pk not in stored)
        self.data = self._as_data([*current, *typed], stored_count=len(current))

    def _posted_rows(self) -> list[dict[str, list[str]]]:
        rows: dict[str, dict[str, list[str]]] = {}
        data: Any = self.data
        for posted_name, values in data.lists():
            index, _dash, name = posted_name.removeprefix(f"{self.prefix}-").partition("-")
            if posted_name.startswith(f"{self.prefix}-") and index.isdecimal():
                rows.setdefault(index, {})[name] = values
        return list(rows.values())

    def _as_data(self, rows: list[dict[str, list[str]]], *, stored_count: int) -> QueryDict:
        data = QueryDict(mutable=True)
        data[f"{self.prefix}-TOTAL_FORMS"] = str(len(rows))
        data[f"{self.prefix}-INITIAL_FORMS"] = str(stored_count)
        for index, row in enumerate(rows):
            for name, values in row.items():
                data.setlist(f"{self.prefix}-{index}-{name}", values)
        return data


def _with_mixin(mixin: type, base: Any) -> Any:
    if issubclass(base, mixin):
        return base
    return type(base.__name__, (mixin, base), {"__module__": base.__module__})
