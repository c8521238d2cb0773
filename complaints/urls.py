from django.urls import path

from complaints.views import detail, filing, queues, remedies

app_name = "complaints"

urlpatterns = [
    path("complaints/", queues.index, name="index"),
    path("complaints/export.<slug:suffix>", queues.export, name="export"),
    path("notices/", queues.notices, name="notices"),
    path("complaints/new/", filing.choose, name="choose"),
    path("complaints/new/invoice/", filing.dispute, name="dispute"),
    path("complaints/new/invoice/question/", filing.dispute_question, name="dispute_question"),
    path("complaints/new/missing/", filing.missing, name="missing"),
    path("complaints/new/gap/", filing.from_gap, name="from_gap"),
    path("complaints/new/incorrect/<int:pk>/", filing.incorrect, name="incorrect"),
    path("complaints/new/code-list/", filing.code_list, name="code_list"),
    path("complaints/<int:pk>/", detail.detail, name="detail"),
    path("complaints/<int:pk>/news/", detail.news, name="news"),
    path("complaints/<int:pk>/assign/", detail.assign, name="assign"),
    path("complaints/<int:pk>/xml/", detail.download_xml, name="xml"),
    path("complaints/attachments/<int:pk>/", detail.download_attachment, name="attachment"),
    path("complaints/<int:pk>/correct/", remedies.correct, name="correct"),
    path("complaints/<int:pk>/resend/", remedies.resend, name="resend"),
    path("complaints/<int:pk>/transform/", remedies.transform, name="transform"),
    path("complaints/<int:pk>/transform/progress/", remedies.transform_progress, name="transform_progress"),
    path("complaints/<int:pk>/mend/", remedies.send_regenerated, name="mend"),
]
