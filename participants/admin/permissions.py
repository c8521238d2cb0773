"""Shows the names of permissions in the page's language, although Django stores them in English."""

from collections.abc import Iterator
from typing import Any

from django import forms
from django.apps import apps
from django.contrib import admin
from django.contrib.auth import admin as auth_admin
from django.contrib.auth.models import Group, Permission
from django.contrib.contenttypes.models import ContentType
from django.db.models import Model
from django.http import HttpRequest
from django.utils.translation import pgettext_lazy

_ACTIONS = {
    "add": pgettext_lazy("permission", "add"),
    "change": pgettext_lazy("permission", "change"),
    "delete": pgettext_lazy("permission", "delete"),
    "view": pgettext_lazy("permission", "view"),
}


class _PermissionsField(forms.ModelMultipleChoiceField[Permission]):
    def label_from_instance(self, obj: Permission) -> str:
        action = obj.codename.removesuffix(f"_{obj.content_type.model}")
        return f"{obj.content_type} | {_ACTIONS.get(action, obj.name)}"


class TranslatedPermissions(admin.ModelAdmin[Any]):
    def formfield_for_manytomany(self, db_field: Any, request: HttpRequest, **options: Any) -> Any:
        if db_field.related_model is Permission:
            kinds = ContentType.objects.get_for_models(*self._administered(), for_concrete_models=False)
            queryset = Permission.objects.filter(content_type__in=kinds.values()).select_related(
                "content_type"
            )
            options |= {"form_class": _PermissionsField, "queryset": queryset}
        return super().formfield_for_manytomany(db_field, request, **options)

    def _administered(self) -> Iterator[type[Model]]:
        """Yield the models that the admin shows. A permission on any other model would allow nothing."""
        for model in filter(self.admin_site.is_registered, apps.get_models()):
            yield model
            yield from (inline.model for inline in self.admin_site.get_model_admin(model).inlines)


admin.site.unregister(Group)


@admin.register(Group)
class GroupAdmin(TranslatedPermissions, auth_admin.GroupAdmin):
    pass
