"""Settings. Everything an operator may change comes from the environment; see docs/configuration.md."""

from pathlib import Path
from typing import Any

import django_stubs_ext
import environ
from csp.constants import NONE, SELF
from django.core.exceptions import ImproperlyConfigured
from django.utils.functional import SimpleLazyObject
from django.utils.module_loading import import_string

from portal.logs import setup as logs

django_stubs_ext.monkeypatch()
env = environ.Env()

# A wheel carries the templates, static files, fixtures and translations inside this package.
_PACKAGE_DIR = Path(__file__).resolve().parent
_INSTALLED = (_PACKAGE_DIR / "assets").is_dir()
ASSETS_DIR = _PACKAGE_DIR / "assets" if _INSTALLED else _PACKAGE_DIR.parent

_DEFAULT_DATA_DIR = Path("~/.local/share/isfu") if _INSTALLED else ASSETS_DIR / "data"
ISFU_DATA_DIR = Path(env.str("ISFU_DATA_DIR", "") or _DEFAULT_DATA_DIR).expanduser().resolve()
ISFU_SCHEMA_DIR = Path(_schemas) if (_schemas := env.str("ISFU_SCHEMA_DIR", "")) else None
ISFU_REFUSE_LATE_ASSIGNMENTS = env.bool("ISFU_REFUSE_LATE_ASSIGNMENTS", False)

# Security

ISFU_SECRET_KEY_FILE = ISFU_DATA_DIR / "secret_key"
SECRET_KEY = env.str("ISFU_SECRET_KEY", "") or (
    ISFU_SECRET_KEY_FILE.read_text().strip() if ISFU_SECRET_KEY_FILE.is_file() else ""
)
SECRET_KEY_FALLBACKS = env.list("ISFU_FORMER_SECRET_KEYS", default=[])
DEBUG = env.bool("ISFU_DEBUG", False)
ALLOWED_HOSTS = env.list("ISFU_ALLOWED_HOSTS", default=["localhost", "127.0.0.1"])

SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = env.bool("ISFU_HTTPS", True)
SECURE_REDIRECT_EXEMPT = [r"^health/$", r"^metrics/$"]
SECURE_HSTS_SECONDS = 365 * 24 * 3600
SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True
ALLAUTH_TRUSTED_PROXY_COUNT = env.int("ISFU_PROXY_COUNT", 0)
if ALLAUTH_TRUSTED_PROXY_COUNT:
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
ISFU_PROXY_ADDRESSES = env.list("ISFU_PROXY_ADDRESSES", default=["127.0.0.1", "::1"])
ISFU_PROXY_SECRET = env.str("ISFU_PROXY_SECRET", "")
ISFU_CLIENT_CERTIFICATES = env.bool("ISFU_CLIENT_CERTIFICATES", SECURE_SSL_REDIRECT)
ISFU_METRICS_TOKEN = env.str("ISFU_METRICS_TOKEN", "")

CONTENT_SECURITY_POLICY = {
    "DIRECTIVES": {
        "default-src": [SELF],
        "img-src": [SELF, "data:"],
        "base-uri": [NONE],
        "form-action": [SELF],
        "frame-ancestors": [NONE],
        "object-src": [NONE],
    }
}

# Applications

INSTALLED_APPS = [
    "portal",
    "reports",
    "summaries",
    "verification",
    "billing",
    "complaints",
    "gateway",
    "renewables",
    "tariffs",
    "messages_app",
    "code_lists",
    "consumers",
    "spreadsheets",
    "participants",
    "pages",
    "allauth",
    "allauth.account",
    "allauth.mfa",
    "bootstrap",
    "django_filters",
    "django_htmx",
    "django_tables2",
    "import_export",
    "pages.admin_config.PortalAdminConfig",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.messages",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
    "django.forms",
]

MIDDLEWARE = [
    "gateway.views.soap.fault_middleware",
    "django.middleware.security.SecurityMiddleware",
    "gateway.views.soap.shortcut_middleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "csp.middleware.CSPMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "pages.language.language_middleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "django_htmx.middleware.HtmxMiddleware",
    "allauth.account.middleware.AccountMiddleware",
    "participants.audit.audit_middleware",
    "participants.client_certificates.client_certificate_middleware",
    "participants.access.AccessMiddleware",
    "pages.reloading.post_only_middleware",
]

ROOT_URLCONF = "portal.urls"
WSGI_APPLICATION = "portal.wsgi.application"

# Users

AUTH_USER_MODEL = "participants.User"
AUTHENTICATION_BACKENDS = ["allauth.account.auth_backends.AuthenticationBackend"]
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": "django.contrib.auth.password_validation.UserAttributeSimilarityValidator"},
    {"NAME": "django.contrib.auth.password_validation.MinimumLengthValidator", "OPTIONS": {"min_length": 12}},
    {"NAME": "django.contrib.auth.password_validation.CommonPasswordValidator"},
]
LOGIN_URL = "account_login"
LOGIN_REDIRECT_URL = "home"
SESSION_COOKIE_AGE = 12 * 3600
ACCOUNT_ADAPTER = "participants.accounts.AccountAdapter"
ACCOUNT_FORMS = {"login": "participants.forms.LoginForm"}
ACCOUNT_EMAIL_VERIFICATION = "none"
ACCOUNT_LOGOUT_REDIRECT_URL = "account_login"
ACCOUNT_SESSION_REMEMBER = False
ACCOUNT_RATE_LIMITS = {"login": "60/m/ip", "login_failed": "10/m/ip,5/5m/key"}
MFA_ADAPTER = "participants.accounts.TotpAdapter"
MFA_SUPPORTED_TYPES = ["totp"]
MFA_TOTP_ISSUER = "ISFU"
MFA_TOTP_TOLERANCE = 1
MFA_ALLOW_UNVERIFIED_EMAIL = True

# Gateway

ISFU_TRANSPORTS = {"push": "gateway.transports.push", "mail": "gateway.transports.mail"}
# The first key signs. The others are former ones, to which mail may still be encrypted.
ISFU_KEY_FILES = [Path(name) for name in env.list("ISFU_KEY_FILES", default=[])] or [
    ISFU_DATA_DIR / "hub.pem"
]
ISFU_ALLOW_SHA1 = env.bool("ISFU_ALLOW_SHA1", True)
ISFU_PULL_COUNT = env.int("ISFU_PULL_COUNT", 100)
ISFU_STATEMENTS_PER_PAGE = max(1, env.int("ISFU_STATEMENTS_PER_PAGE", 100))
ISFU_CALL_SECONDS = env.int("ISFU_CALL_SECONDS", 30)

ISFU_IMAP_URL = env.str("ISFU_IMAP_URL", "")
ISFU_SMTP_URL = env.str("ISFU_SMTP_URL", "")
ISFU_MAIL_AUTHORITY_FILE = env.str("ISFU_MAIL_AUTHORITY_FILE", "")
DEFAULT_FROM_EMAIL = env.str("ISFU_MAIL_ADDRESS", "")
ISFU_PORTAL_URL = env.str("ISFU_PORTAL_URL", "").rstrip("/")
EMAIL_BACKEND = "gateway.mail.smtp.NoticeBackend"

# What the registry, the meters and the lists need from the packages above them

ISFU_INVOICES_IN_FORCE = "messages_app.billed_days.invoices_in_force"
ISFU_PENDING_FINDINGS = "verification.selectors.findings.pending"
ISFU_TARIFF_LINES = "billing.entry_lines.tariff_lines"
ISFU_LATEST_STATES = "billing.states.known.latest_states"
# The route, given the EIC, at which an operator goes on with an OOM that it has added.
ISFU_PAGE_AFTER_NEW_POINT = "tariffs:point"
# Models that name an OOM in a field ``point_eic``, without a foreign key.
ISFU_RECORDS_OF_POINTS = ["messages_app.Message", "complaints.Complaint"]

# Files

ISFU_IMPORTERS = {
    "messages": "messages_app.uploads.MessageImporter",
    "quarter-hours": "billing.quarter_hours.importer.QuarterHourImporter",
    "points": "consumers.importers.PointImporter",
    "consumers": "consumers.importers.ConsumerImporter",
    "assignments": "consumers.importers.AssignmentImporter",
    "settlement": "renewables.importers.SettlementImporter",
    "tariffs": "tariffs.importers.prices.PriceListImporter",
    "terms": "tariffs.importers.terms.TermsImporter",
    "meters": "tariffs.importers.terms.MeterImporter",
    "billing-run": "billing.runs.importer.RunImporter",
    "summary-invoice": "summaries.issuing.importer.SummaryImporter",
    "meter-states": "billing.states.importer.MeterStatesImporter",
    "reconciliation": "summaries.reconciliation.importer.ReconciliationImporter",
}
# Templates of the apps above the one that offers them.
ISFU_TEMPLATES = [
    "tariffs.layouts.prices.TARIFFS",
    "tariffs.layouts.terms.TERMS",
    "tariffs.layouts.meters.METERS",
    "renewables.layouts.SETTLEMENT",
    "billing.states.layouts.METER_STATES",
]
ISFU_EXPORTERS = {
    "consumers": "consumers.exporters.ConsumerList",
    "category-check": "consumers.exporters.CategoryCheck",
    "message-list": "messages_app.exporters.MessageList",
    "message-archive": "messages_app.exporters.MessageArchive",
    "quarter-hours": "messages_app.exporters.QuarterHours",
    "invoice-lines": "messages_app.lines.exporters.InvoiceLines",
    "reading-lines": "messages_app.lines.exporters.ReadingLines",
    "complaints": "complaints.exporters.ComplaintList",
    "item-codes": "code_lists.exporters.ItemCodes",
    "tariffs": "tariffs.exporters.PriceListExport",
    "statements": "renewables.exporters.StatementList",
    "statement-lines": "renewables.exporters.StatementLines",
    "evaluation-workbook": "renewables.exporters.EvaluationWorkbook",
    "summary-invoice": "summaries.exporters.SummaryFile",
    "reconciliation": "summaries.reconciliation.exporters.ReconciliationWorkbook",
    "report": "reports.exporters.ReportTable",
    "gap-workbook": "reports.exporters.GapWorkbook",
    "invoice-check": "verification.exporters.FindingExporter",
    "admin-table": "spreadsheets.exports.admin_tables.AdminTable",
    "states-sheet": "billing.states.exporter.StatesSheet",
}
ISFU_MAX_UPLOAD_BYTES = 50 * 1024 * 1024
DATA_UPLOAD_MAX_NUMBER_FILES = 1_000
# An entry form posts every cell of its grid.
DATA_UPLOAD_MAX_NUMBER_FIELDS = 20_000

IMPORT_EXPORT_FORMATS = SimpleLazyObject(lambda: import_string("spreadsheets.admin_formats.FORMATS"))
IMPORT_EXPORT_IMPORT_PERMISSION_CODE = "change"
IMPORT_EXPORT_EXPORT_PERMISSION_CODE = "view"
IMPORT_EXPORT_TMP_STORAGE_CLASS = "import_export.tmp_storages.CacheStorage"

# Storage

DATABASES: dict[str, dict[str, Any]] = {
    "default": env.db_url_config(_url)
    if (_url := env.str("DATABASE_URL", ""))
    else {"ENGINE": "django.db.backends.sqlite3", "NAME": ISFU_DATA_DIR / "isfu.sqlite3"}
}
if DATABASES["default"]["ENGINE"].endswith("sqlite3"):
    # Immediate transactions serialise writers, which stands in for the row locks that SQLite lacks.
    DATABASES["default"]["OPTIONS"] = {
        "transaction_mode": "IMMEDIATE",
        "timeout": 60,
        "init_command": "PRAGMA journal_mode=WAL",
    }
else:
    DATABASES["default"] |= {"CONN_MAX_AGE": 60, "CONN_HEALTH_CHECKS": True}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

# Login rate limits must be shared by all web processes.
CACHES = {
    "default": {
        "BACKEND": "django.core.cache.backends.db.DatabaseCache",
        "LOCATION": "portal_cache",
        "OPTIONS": {"MAX_ENTRIES": 100_000},
    }
}

# Retention


def _days(variable: str, default: str) -> int | None:
    """Return a retention period in days from the environment, or None for "forever".

    The minimum is a week, which outlasts every repeat of a request; 0 is too easily meant as "off".
    """
    value = env.str(variable, "") or default
    if value == "forever":
        return None
    if not (value.isdecimal() and 7 <= int(value) <= 36_500):
        raise ImproperlyConfigured(f"{variable} must be 7 to 36500 days, or forever, not {value!r}.")
    return int(value)


ISFU_KEEP_PULLS_DAYS = _days("ISFU_KEEP_PULLS_DAYS", "90")
ISFU_KEEP_OPEN_UPLOADS_DAYS = _days("ISFU_KEEP_OPEN_UPLOADS_DAYS", "90")
ISFU_KEEP_UPLOAD_FILES_DAYS = _days("ISFU_KEEP_UPLOAD_FILES_DAYS", "forever")
ISFU_KEEP_RECEIPTS_DAYS = _days("ISFU_KEEP_RECEIPTS_DAYS", "forever")

# Background work

# How soon dropped work is picked up, and how long a silent worker is believed to be at it.
ISFU_SWEEP_SECONDS = max(1, env.int("ISFU_SWEEP_SECONDS", 15))
ISFU_LEASE_SECONDS = max(1, env.int("ISFU_LEASE_SECONDS", 300))
ISFU_BROKER_DIR = ISFU_DATA_DIR / "broker"
CELERY_BROKER_URL = env.str("CELERY_BROKER_URL", "") or "filesystem://localhost"
CELERY_BROKER_TRANSPORT = "portal.broker:Transport" if CELERY_BROKER_URL.startswith("filesystem:") else None
# A request must not wait for a dead broker: the sweeps pick up whatever could not be sent.
CELERY_BROKER_TRANSPORT_OPTIONS = {
    "global_keyprefix": env.str("ISFU_BROKER_PREFIX", ""),
    "socket_connect_timeout": 1,
    "socket_timeout": 1,
    "max_retries": 0,
    # An acknowledgement that Redis misses would keep its place among the prefetched for ever, and the
    # worker would take no more tasks. Nothing needs them, since the sweeps send again what is dropped.
    "ack_emulation": False,
}
CELERY_TASK_PUBLISH_RETRY_POLICY = {"max_retries": 1, "interval_start": 0}
CELERY_TASK_IGNORE_RESULT = True
CELERY_TASK_DEFAULT_QUEUE = "default"
CELERY_TASK_QUEUES = {
    name: {"exchange": name} for name in ("default", "deliveries", "jobs", "partners", "retries")
}
CELERY_TASK_ROUTES = {
    "messages_app.tasks.hand_over": {"queue": "partners"},
    "gateway.tasks.send_answers": {"queue": "partners"},
    "gateway.tasks.fetch_mail": {"queue": "partners"},
    "complaints.tasks.send_notices": {"queue": "partners"},
    "portal.tasks.prune": {"queue": "jobs"},
    "billing.tasks.*": {"queue": "jobs"},
    "complaints.tasks.*": {"queue": "jobs"},
    "gateway.tasks.*": {"queue": "deliveries"},
    "participants.tasks.*": {"queue": "jobs"},
    "messages_app.tasks.*": {"queue": "deliveries"},
    "spreadsheets.tasks.*": {"queue": "jobs"},
    "verification.tasks.*": {"queue": "jobs"},
}
# Celery would connect anew for every task. `portal.tasks` treats connections as a request does instead.
CELERY_DB_REUSE_MAX = 1_000_000
CELERY_WORKER_PREFETCH_MULTIPLIER = 1
CELERY_WORKER_ENABLE_REMOTE_CONTROL = False
# The schedule needs no file: every entry looks in the database for what is due.
CELERY_BEAT_SCHEDULER = "portal.scheduler:Scheduler"
# However far off the next task seems, the scheduler looks at the clock this often.
CELERY_BEAT_MAX_LOOP_INTERVAL = ISFU_SWEEP_SECONDS
CELERY_BEAT_SCHEDULE = {
    task: {"task": task, "schedule": seconds, "options": {"expires": 4 * seconds}}
    for task, seconds in {
        "portal.tasks.heartbeat": 15,
        "portal.tasks.tally_receipts": 60,
        "portal.tasks.prune": 3600,
        "messages_app.tasks.sweep_deliveries": ISFU_SWEEP_SECONDS,
        "gateway.tasks.sweep_gateway": ISFU_SWEEP_SECONDS,
        "spreadsheets.tasks.sweep_jobs": ISFU_SWEEP_SECONDS,
        "complaints.tasks.track_complaints": 30,
        "billing.tasks.sweep_states": 60,
        "verification.tasks.sweep_checks": ISFU_SWEEP_SECONDS,
        "participants.tasks.fetch_revocation_lists": 3600,
        "participants.tasks.warn_of_expiry": 3600,
        "gateway.tasks.forget_empty_pulls": 3600,
    }.items()
}

# Pages

TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [ASSETS_DIR / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "builtins": [
                "django.templatetags.i18n",
                "pages.templatetags.extensions",
                "pages.templatetags.formats",
                "participants.templatetags.form_marks",
                "participants.templatetags.rights",
            ],
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
            ],
        },
    }
]

# What an app adds to the pages of the apps below it: the templates for each {% extensions "place" %}.
ISFU_PAGE_EXTENSIONS = {
    "code_list.buttons": ["complaints/extensions/code_list_buttons.html"],
    "complaint.billing_run": ["billing/extensions/complaint_button.html"],
    "complaint.panels": ["verification/extensions/complaint_findings.html"],
    "message.above_sheet": ["verification/extensions/message_findings.html"],
    "message.below_sheet": ["billing/extensions/message_explanation.html"],
    "entry.quarter_hours": ["billing/extensions/quarter_hours_link.html"],
    "message.buttons": ["complaints/extensions/message_buttons.html"],
    "message.panels": ["complaints/extensions/message_panel.html", "summaries/extensions/message_panel.html"],
    "message_list.selection_buttons": ["complaints/extensions/message_list_buttons.html"],
    "month.panels": ["summaries/extensions/month_panel.html"],
    "month.sheet_links": ["portal/extensions/sample_sheet_link.html"],
    "point.operations": ["messages_app/extensions/point_operations.html"],
    "point_list.buttons": ["tariffs/extensions/point_list_buttons.html"],
    "point.tabs": ["tariffs/extensions/point_tab.html", "messages_app/extensions/point_tab.html"],
    "upload.template_link": ["messages_app/extensions/template_link.html"],
}

FORM_RENDERER = "pages.forms.BootstrapRenderer"

STATIC_URL = "static/"
STATICFILES_DIRS = [ASSETS_DIR / "static"]
# The few static files are served from where they are installed, so there is no collectstatic step.
WHITENOISE_USE_FINDERS = True

LANGUAGE_CODE = "sk"
LANGUAGES = [("sk", "Slovenčina"), ("en", "English")]
LANGUAGE_COOKIE_AGE = 365 * 24 * 3600
LOCALE_PATHS = [ASSETS_DIR / "locale"]
TIME_ZONE = "Europe/Bratislava"

LOGGING = logs.configuration(secret_key=SECRET_KEY)
