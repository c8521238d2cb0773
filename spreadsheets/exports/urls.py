from django.urls import path

from spreadsheets.exports import views

app_name = "exports"

urlpatterns = [
    path("", views.index, name="index"),
    path("<int:pk>/", views.download, name="download"),
]
