from django.urls import path

from summaries.reconciliation import views

urlpatterns = [
    path("<int:pk>/result.xlsx", views.download, name="reconciliation_download"),
    path("<int:pk>/<slug:group>/", views.entries, name="reconciliation_entries"),
]
