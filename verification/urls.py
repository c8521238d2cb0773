from django.urls import path, register_converter

from verification.months import AnyMonthConverter
from verification.views import accepting, disputes, month

register_converter(AnyMonthConverter, "any_month")

app_name = "verification"
urlpatterns = [
    path("", month.index, name="index"),
    path("<any_month:month>/", month.month_page, name="month"),
    path("<any_month:month>/progress/", month.progress, name="progress"),
    path("<any_month:month>/earlier/", month.check_earlier, name="check_earlier"),
    path("<any_month:month>/export.<str:suffix>", month.export, name="export"),
    path("<any_month:month>/dispute/", disputes.dispute, name="dispute"),
    path("<any_month:month>/accept/", accepting.accept, name="accept"),
    path("<any_month:month>/take-back/", accepting.take_back, name="take_back"),
]
