from allauth.account.decorators import secure_admin_login
from django.contrib import admin
from django.urls import include, path
from django.utils.translation import gettext_lazy as _
from django.views.i18n import set_language

from participants.access import public
from portal.demo import sample_sheet
from portal.health import health
from portal.home import home
from portal.metrics.views import metrics

admin.site.site_header = admin.site.site_title = _("ISFU Portal administration")
admin.site.index_title = _("Master data and records")
# The admin's own login form would go round the rate limits.
admin.site.login = secure_admin_login(admin.site.login)  # type: ignore[method-assign]

urlpatterns = [
    path("", home, name="home"),
    path("", include("messages_app.urls")),
    path("", include("consumers.urls")),
    path("code-lists/", include("code_lists.urls")),
    path("", include("participants.urls")),
    path("", include("gateway.urls")),
    path("", include("complaints.urls")),
    path("billing/", include("billing.urls")),
    path("demo/<month:month>/sheet.xlsx", sample_sheet.download, name="sample_sheet"),
    path("", include("tariffs.urls")),
    path("check/", include("verification.urls")),
    path("summaries/", include("summaries.urls")),
    path("reports/", include("reports.urls")),
    path("", include("renewables.urls")),
    path("uploads/", include("spreadsheets.urls")),
    path("exports/", include("spreadsheets.exports.urls")),
    path("language/", public(set_language), name="set_language"),
    path("health/", public(health), name="health"),
    path("metrics/", public(metrics), name="metrics"),
    path("admin/", admin.site.urls),
]
