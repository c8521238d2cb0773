from django.urls import path

from code_lists import views

app_name = "code_lists"
urlpatterns = [
    path("", views.index, name="index"),
    path("<int:pk>/", views.detail, name="detail"),
    path("<int:pk>/export.<str:suffix>", views.export, name="export"),
    path("<int:pk>/adopt/", views.adopt, name="adopt"),
    path("names/", views.item_names, name="item_names"),
    path("operators/<str:eic>/", views.own_codes, name="own_codes"),
    path("own/new/", views.own_code, name="new_own_code"),
    path("own/<int:pk>/", views.own_code, name="own_code"),
    path("own/<int:pk>/delete/", views.delete_own_code, name="delete_own_code"),
]
