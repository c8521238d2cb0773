from django.urls import path

from spreadsheets import views

app_name = "jobs"

urlpatterns = [
    path("<int:pk>/", views.detail, name="detail"),
    path("<int:pk>/progress/", views.progress, name="progress"),
    path("<int:pk>/summary/", views.summary, name="summary"),
    path("<int:pk>/check/", views.check_again, name="check_again"),
    path("<int:pk>/confirm/", views.confirm, name="confirm"),
    path("<int:pk>/discard/", views.discard, name="discard"),
    path("<int:pk>/marked/<int:file_pk>/", views.marked_workbook, name="marked"),
    path("<int:pk>/result/", views.result, name="result"),
    path("<slug:kind>/", views.upload, name="upload"),
]
