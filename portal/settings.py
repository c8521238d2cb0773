"""Settings. Everything an operator may change comes from the environment; see docs/configuration.md."""

from pathlib import Path
from typing import Any

import django_stubs_ext
import environ
from csp.constants import NONE, SELF

django_stubs_ext.monkeypatch()
env = environ.Env()

# A wheel carries the templates, static files, fixtures and translations inside this package.
_PACKAGE_DIR = Path(__file__).resolve().parent
_INSTALLED = (_PACKAGE_DIR / "assets").is_dir()
ASSETS_DIR = _PACKAGE_DIR / "assets" if _INSTALLED else _PACKAGE_DIR.parent

_DEFAULT_DATA_DIR = Path("~/.local/share/isfu") if _INSTALLED else ASSETS_DIR / "data"
ISFU_DATA_DIR = Path(env.str("ISFU_DATA_DIR", "") or _DEFAULT_DATA_DIR).expanduser().resolve()
ISFU_SCHEMA_DIR = Path(_schemas) if (_schemas := env.str("ISFU_SCHEMA_DIR", "")) else None

# Security

ISFU_SECRET_KEY_FILE = ISFU_DATA_DIR / "secret_key"
SECRET_KEY = env.str("ISFU_SECRET_KEY", "") or (
    ISFU_SECRET_KEY_FILE.read_text().strip() if ISFU_SECRET_KEY_FILE.is_file() else ""
)
DEBUG = env.bool("ISFU_DEBUG", False)
ALLOWED_HOSTS = env.list("ISFU_ALLOWED_HOSTS", default=["localhost", "127.0.0.1"])

SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = env.bool("ISFU_HTTPS", True)
SECURE_REDIRECT_EXEMPT = [r"^health/$"]
SECURE_HSTS_SECONDS = 365 * 24 * 3600
SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True
ALLAUTH_TRUSTED_PROXY_COUNT = env.int("ISFU_PROXY_COUNT", 0)
if ALLAUTH_TRUSTED_PROXY_COUNT:
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")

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
    "messages_app",
    "consumers",
    "spreadsheets",
    "participants",
    "allauth",
    "allauth.account",
    "bootstrap",
    "django_filters",
    "django_htmx",
    "django_tables2",
    "import_export",
    "django.contrib.admin",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.messages",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
    "django.forms",
]

MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "csp.middleware.CSPMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "django_htmx.middleware.HtmxMiddleware",
    "allauth.account.middleware.AccountMiddleware",
]

ROOT_URLCONF = "portal.urls"
WSGI_APPLICATION = "portal.wsgi.application"

# Storage

DATABASES: dict[str, dict[str, Any]] = {
    "default": env.db_url_config(_url)
    if (_url := env.str("DATABASE_URL", ""))
    else {"ENGINE": "django.db.backends.sqlite3", "NAME": ISFU_DATA_DIR / "isfu.sqlite3"}
}
if DATABASES["default"]["ENGINE"].endswith("sqlite3"):
    # Immediate transactions queue writers up, which stands in for the row locks that SQLite lacks.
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

# Background work

ISFU_BROKER_DIR = ISFU_DATA_DIR / "broker"
CELERY_BROKER_URL = env.str("CELERY_BROKER_URL", "") or "filesystem://"
CELERY_TASK_IGNORE_RESULT = True
CELERY_WORKER_PREFETCH_MULTIPLIER = 1
CELERY_BEAT_SCHEDULE: dict[str, dict[str, Any]] = {}

# Pages

TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [ASSETS_DIR / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
            ],
        },
    }
]

STATIC_URL = "static/"
STATICFILES_DIRS = [ASSETS_DIR / "static"]
# The few static files are served from where they are installed, so there is no collectstatic step.
WHITENOISE_USE_FINDERS = True

LANGUAGE_CODE = "sk"
LANGUAGES = [("sk", "Slovenčina"), ("en", "English")]
LOCALE_PATHS = [ASSETS_DIR / "locale"]
TIME_ZONE = "Europe/Bratislava"

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"plain": {"format": "%(asctime)s %(levelname)s %(name)s %(message)s"}},
    "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "plain"}},
    "root": {"handlers": ["stderr"], "level": "WARNING"},
}
