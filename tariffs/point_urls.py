"""The routes of an OOM's terms and meters, below its page."""

from django.urls import path

from tariffs.views import meters, points, terms

urlpatterns = [
    path("terms/", points.tab, name="point"),
    path("terms/new/", terms.new, name="new_terms"),
    path("terms/<int:pk>/", terms.edit, name="edit_terms"),
    path("terms/<int:pk>/delete/", terms.delete, name="delete_terms"),
    path("meters/new/", meters.new, name="new_meter"),
    path("meters/<int:pk>/", meters.edit, name="edit_meter"),
    path("meters/<int:pk>/exchange/", meters.take_out, {"is_exchange": True}, name="exchange_meter"),
    path("meters/<int:pk>/take-out/", meters.take_out, {"is_exchange": False}, name="take_out_meter"),
    path("meters/<int:pk>/delete/", meters.delete, name="delete_meter"),
]
