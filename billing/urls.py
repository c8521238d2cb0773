from django.urls import path, register_converter

from billing.months import MonthConverter
from billing.views import month

register_converter(MonthConverter, "month")

app_name = "billing"
urlpatterns = [
    path("", month.index, name="index"),
    path("<month:month>/", month.month_page, name="month"),
]
