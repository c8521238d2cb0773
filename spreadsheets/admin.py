from django.contrib import admin

from pages.admin import ReadOnlyAdmin
from spreadsheets.models import Job


@admin.register(Job)
class JobAdmin(ReadOnlyAdmin):
    list_display = ("name", "kind", "participant", "user", "state", "error_count", "created_at")
    list_filter = ("state", "kind")
    list_select_related = ("participant", "user")
    fields = (*list_display, "warning_count", "finished_at")
