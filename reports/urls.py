from django.urls import path

from reports.views import completeness, consumption, outcomes, refusals, traffic

app_name = "reports"

urlpatterns = [
    path("completeness/", completeness.summary, name="completeness"),
    path("completeness/gaps/", completeness.gaps, name="gaps"),
    path("completeness/workbook/", completeness.workbook, name="workbook"),
    path("volumes/", traffic.volumes, name="volumes"),
    path("volumes/messages/", traffic.messages, name="messages"),
    path("delivery/", traffic.delivery, name="delivery"),
    path("refusals/", refusals.causes, name="refusals"),
    path("refusals/rows/", refusals.refused, name="refused"),
    path("complaints/", outcomes.complaints, name="complaints"),
    path("consumption/", consumption.categories, name="categories"),
    path("consumption/consumers/", consumption.consumers, name="consumers"),
]
