from django.urls import include, path, re_path

from tariffs.views import price_changes, prices

app_name = "tariffs"
urlpatterns = [
    path("price-lists/", prices.index, name="price_lists"),
    path("price-lists/version/", price_changes.version, name="version"),
    path("price-lists/version/delete/", price_changes.delete_version, name="delete_version"),
    path("price-lists/new-versions/", price_changes.new_versions, name="new_versions"),
    path("price-lists/<str:eic>/", prices.price_list, name="price_list"),
    path("price-lists/<str:eic>/tariff/", prices.tariff, name="tariff"),
    path("price-lists/<str:eic>/export.<str:suffix>", prices.export, name="export_prices"),
    path("price-lists/<str:eic>/copy/", price_changes.copy, name="copy_prices"),
    re_path(r"^points/(?P<eic>[0-9A-Z-]{16})/", include("tariffs.point_urls")),
]
