from django.urls import path

from consumers import views

app_name = "consumers"

urlpatterns = [
    path("points/suggest/", views.suggest_points, name="suggest_points"),
]
