from django.urls import path, re_path

from messages_app.lines import views as lines
from messages_app.views import cancelling, detail, entry, lists, marks, master_data, points, reference

app_name = "messages"

_BOX = r"^messages/(?P<box>sent|received)/"
_LINES = r"^messages/(?P<kind>invoice-lines|reading-lines)"
_POINT = r"^points/(?P<eic>[0-9A-Z-]{16})/"

urlpatterns = [
    re_path(rf"{_BOX}$", lists.search, name="list"),
    re_path(rf"{_BOX}export\.(?P<suffix>\w+)$", lists.export, name="export"),
    re_path(rf"{_BOX}xml\.zip$", lists.download_archive, name="archive"),
    re_path(rf"{_BOX}found/$", lists.add_up, name="found"),
    re_path(rf"{_LINES}\.(?P<suffix>\w+)$", lines.download_found, name="lines"),
    re_path(rf"{_LINES}/$", lines.new_lines, name="new_lines"),
    re_path(
        rf"{_LINES}/(?P<number>[0-9]{{1,9}})\.(?P<suffix>\w+)$", lines.download_export, name="line_export"
    ),
    path("messages/received/mark/", marks.mark, name="mark"),
    path("messages/<int:pk>/", detail.detail, name="detail"),
    path("messages/<int:pk>/xml/", detail.download_xml, name="xml"),
    path("messages/<int:pk>/copy/", entry.copy, name="copy"),
    path("messages/<int:pk>/values.<slug:suffix>", detail.download_values, name="values"),
    path("messages/<int:pk>/correct/", entry.correct, name="correct"),
    path("messages/correct/", entry.correct_selected, name="correct_selected"),
    path("messages/cancel/", cancelling.cancel, name="cancel"),
    path("messages/new/<slug:kind>/", entry.new, name="new"),
    path("messages/new/<slug:kind>/live/", entry.live, name="live"),
    path("drafts/", entry.draft_list, name="drafts"),
    path("drafts/<int:pk>/", entry.edit, name="draft"),
    path("drafts/<int:pk>/preview/", entry.preview, name="preview"),
    path("drafts/<int:pk>/send/", entry.send, name="send"),
    path("drafts/<int:pk>/delete/", entry.delete, name="delete_draft"),
    path("templates/", reference.templates, name="templates"),
    path("templates/<slug:name>.xlsx", reference.download_template, name="template"),
    path("schemas/<slug:name>.xsd", reference.download_schema, name="schema"),
    re_path(rf"{_POINT}messages/$", points.cases, name="point"),
    re_path(rf"{_POINT}new/(?P<code>[0-9]{{3}})/$", master_data.compose, name="master_data"),
]
