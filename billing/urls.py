from django.urls import path, register_converter

from billing.months import MonthConverter
from billing.views import grid, month, previews, quarter_hours, settings, states

register_converter(MonthConverter, "month")

app_name = "billing"
urlpatterns = [
    path("quarter-hours/paste/", quarter_hours.paste, name="paste_quarter_hours"),
    path("", month.index, name="index"),
    path("settings/", settings.edit, name="settings"),
    path("settings/examples/", settings.examples, name="number_examples"),
    path("<month:month>/", month.month_page, name="month"),
    path("<month:month>/grid/", grid.grid_page, name="grid"),
    path("<month:month>/grid/save/", grid.save, name="grid_save"),
    path("<month:month>/meter-states.xlsx", states.prefilled_sheet, name="states_sheet"),
    path("meter-states.xlsx", states.prefilled_sheet, name="last_states_sheet"),
    path("<month:month>/progress/", month.progress, name="month_progress"),
    path("<month:month>/run/", month.start, name="start"),
    path("<month:month>/hand-over/", month.hand_over, name="hand_over"),
    path("runs/<int:pk>/invoices/", previews.invoices, name="run_invoices"),
    path("runs/<int:pk>/invoices/<int:position>/", previews.invoice, name="run_invoice"),
    path("runs/<int:pk>/left-out/", previews.left_out, name="run_left_out"),
]
