from django.urls import path

from code_lists import views

app_name = "code_lists"
urlpatterns = [
    path("", views.index, name="index"),
    path("<int:pk>/", views.detail, name="detail"),
    path("<int:pk>/export.<str:suffix>", views.export, name="export"),
    path("<int:pk>/adopt/", views.adopt, name="adopt"),
]
