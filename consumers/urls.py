from django.urls import path, re_path

from consumers.views import assignments, consumers, point_edits, points

app_name = "consumers"

urlpatterns = [
    path("points/", points.search, name="points"),
    path("points/suggest/", points.suggest, name="suggest_points"),
    path("points/new/", point_edits.new, name="new_point"),
    path("points/assign/", assignments.assign, name="assign"),
    re_path(r"^points/(?P<eic>[0-9A-Z-]{16})/$", points.detail, name="point"),
    re_path(r"^points/(?P<eic>[0-9A-Z-]{16})/edit/$", point_edits.edit, name="edit_point"),
    re_path(
        r"^points/(?P<eic>[0-9A-Z-]{16})/supplier/$", point_edits.change_supplier, name="change_supplier"
    ),
    path("assignments/<int:pk>/751.xml", assignments.download_751, name="assignment_xml"),
    path("assignments/<int:pk>/withdraw/", assignments.withdraw, name="withdraw"),
    path("category-check/", points.category_check, name="category_check"),
    path("consumers/", consumers.search, name="consumers"),
    path("consumers/suggest/", consumers.suggest, name="suggest_consumers"),
    path("consumers/export/", consumers.export, name="export_consumers"),
    path("consumers/new/", consumers.new, name="new_consumer"),
    path("consumers/<int:pk>/", consumers.detail, name="consumer"),
    path("consumers/<int:pk>/752.xml", consumers.download_752, name="consumer_xml"),
]
