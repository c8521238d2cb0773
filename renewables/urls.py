from django.urls import path, re_path

from renewables.views import due, plants, statements

app_name = "renewables"

urlpatterns = [
    path("statements/", statements.index, name="index"),
    path("statements/export.<slug:suffix>", statements.export, name="export"),
    path("statements/<int:pk>/", statements.detail, name="statement"),
    path("statements/<int:pk>/statement.<slug:suffix>", statements.download, name="download"),
    path("plants/", plants.index, name="plants"),
    re_path(r"^plants/(?P<eic>[0-9A-Z-]{16})/$", plants.detail, name="plant"),
    path("evaluations/", due.index, name="due"),
    path("evaluations/<slug:stream>/<slug:day>.xlsx", due.prefilled, name="prefilled"),
]
