from django.urls import path

from gateway.views import partners, queues, receipts, soap

app_name = "gateway"

_PARTNER = "gateway/partners/<slug:eic>"

urlpatterns = [
    path("interfaces/<slug:name>/service.svc", soap.service, name="service"),
    path("certificate/", partners.download_certificate, name="certificate"),
    path("connection/", partners.connection, name="connection"),
    path("receipts/", receipts.search, name="receipts"),
    path("receipts/<int:pk>/", receipts.detail, name="receipt"),
    path("receipts/<int:pk>/aperak.xml", receipts.download_aperak, name="aperak"),
    path("receipts/<int:pk>/resend/", receipts.resend_aperak, name="resend_aperak"),
    path("gateway/", queues.overview, name="overview"),
    path(f"{_PARTNER}/", partners.detail, name="partner"),
    path(f"{_PARTNER}/endpoints/<slug:purpose>/", partners.edit_endpoint, name="endpoint"),
    path(f"{_PARTNER}/endpoints/<slug:purpose>/try/", partners.try_endpoint, name="try_endpoint"),
    path(f"{_PARTNER}/queues/<slug:kind>/retry/", queues.retry, name="retry"),
    path(f"{_PARTNER}/queues/<slug:kind>/park/", queues.park, name="park"),
    path(f"{_PARTNER}/queues/<slug:kind>/resend/", queues.resend, name="resend"),
]
