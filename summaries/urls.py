from django.urls import include, path

from summaries import views

app_name = "summaries"
urlpatterns = [
    path("", views.index, name="index"),
    path("<int:pk>/", views.detail, name="detail"),
    path("<int:pk>/billing-details/", views.add_details, name="add_details"),
    path("<int:pk>/<str:file>", views.download, name="download"),
    path("<month:month>/waiting/", views.waiting, name="waiting"),
    path("<month:month>/new/<slug:eic>/", views.new, name="new"),
    path("reconciliation/", include("summaries.reconciliation.urls")),
]
