from typing import Any

from django.conf import settings
from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from pages.admin import ReadOnlyAdmin
from spreadsheets.importers import importer_for
from spreadsheets.models import Job


class _KindFilter(admin.SimpleListFilter):
    title = _("kind")
    parameter_name = "kind"

    def lookups(self, *_request: Any) -> list[tuple[str, str]]:
        return [(kind, str(importer_for(kind).title)) for kind in settings.ISFU_IMPORTERS]

    def queryset(self, request: HttpRequest, queryset: QuerySet[Job]) -> QuerySet[Job]:
        return queryset.filter(kind=self.value()) if self.value() else queryset


@admin.register(Job)
class JobAdmin(ReadOnlyAdmin):
    list_display = ("name", "kind_in_words", "participant", "user", "state", "error_count", "created_at")
    list_filter = ("state", _KindFilter)
    list_select_related = ("participant", "user")
    fields = (*list_display, "warning_count", "finished_at")

    @admin.display(description=_("kind"), ordering="kind")
    def kind_in_words(self, job: Job) -> str:
        return str(importer_for(job.kind).title) if job.kind in settings.ISFU_IMPORTERS else job.kind
