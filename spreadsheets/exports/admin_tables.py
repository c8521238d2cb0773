"""Exports of the admin's tables. django-import-export writes a small one, and a worker a large one."""

from collections.abc import Iterable, Mapping
from typing import IO, Any

from django.apps import apps
from django.contrib import admin
from django.http import HttpRequest, HttpResponseBase, QueryDict
from django.utils.translation import gettext_lazy as _
from import_export.admin import ImportExportModelAdmin

from participants.actors import Actor
from participants.roles import Right
from spreadsheets.admin_formats import write_rows
from spreadsheets.exports import records
from spreadsheets.exports.exporters import Content, Exporter, ExportRequest
from spreadsheets.exports.responses import export_response


class AdminTable(Exporter):
    """The chosen ``columns`` of the rows that a search finds in the admin's list of ``model``."""

    right = Right.USE_EXPORTS
    title = _("Administration")

    def allows(self, actor: Actor, parameters: Mapping[str, Any]) -> bool:
        if not (actor.can(self.right) and actor.user.is_staff):
            return False
        return bool(_admin_of(parameters).has_export_permission(_list_request(actor, QueryDict())))

    def content(self, request: ExportRequest) -> Content:
        table, columns = _admin_of(request.parameters), request.parameters["columns"]
        asked = _list_request(request.actor, request.query)
        resource = table.get_export_resource_classes(asked)[request.parameters["resource"]]()

        def write(stream: IO[bytes], found: Iterable[Any]) -> None:
            rows = (resource.export_resource(each, selected_fields=columns) for each in found)
            headers = resource.get_export_headers(selected_fields=columns)
            write_rows(stream, suffix=request.suffix, headers=headers, rows=rows)

        return Content(
            records=table.get_export_queryset(asked),
            write=write,
            name=f"{table.model.__name__}-{request.today}",
            description=str(table.opts.verbose_name_plural),
        )


class ImportExportAdmin(ImportExportModelAdmin):
    """An admin with import and export, whose large exports become jobs like the portal's own."""

    def export_action(self, request: Any) -> HttpResponseBase:
        formats = self.get_export_formats()
        form = self.get_export_form_class()(
            formats, self.get_export_resource_classes(request), data=request.POST or None
        )
        if form.is_valid() and self._needs_job(request):
            parameters = {
                "model": self.opts.label,
                "resource": self.get_resource_index(form),
                "columns": self.get_export_resource_fields_from_form(form),
            }
            suffix = formats[int(form.cleaned_data["format"])]().get_extension()
            return export_response(
                request, "admin-table", suffix=suffix, page=request.path, parameters=parameters
            )
        response: HttpResponseBase = super().export_action(request)
        return response

    def _needs_job(self, request: Any) -> bool:
        """Whether the whole search is asked for, it is large, and the user has a list of exports."""
        if "export_items" in request.POST or not (request.actor and request.actor.can(AdminTable.right)):
            return False
        most = AdminTable.most_at_once
        return (records.count(self.get_export_queryset(request), most=most) or 0) > most


def _admin_of(parameters: Mapping[str, Any]) -> Any:
    return admin.site.get_model_admin(apps.get_model(parameters["model"]))


def _list_request(actor: Actor, query: QueryDict) -> HttpRequest:
    """Build the request from which the admin reads its user and its search."""
    request: Any = HttpRequest()
    request.user, request.GET = actor.user, query
    built: HttpRequest = request
    return built
