"""Whatever an installation may change comes from the environment: see docs/running.md."""

from datetime import timedelta
from pathlib import Path

import environ
from django.core.exceptions import ImproperlyConfigured
from platformdirs import user_data_path

from blockbook.background import redis_urls
from blockbook.db import storage
from blockbook.service import environment, origins, proxy

env = environ.Env()
PACKAGE = Path(__file__).resolve().parent

DATA = Path(environment.text("BLOCKBOOK_DATA") or user_data_path("blockbook", appauthor=False))
DATA = DATA.expanduser().resolve()
DATA.mkdir(mode=0o700, parents=True, exist_ok=True)
DEMO = False

SECRET_KEY = environment.secret("BLOCKBOOK_SECRET_KEY") or storage.kept_secret(DATA / "secret-key")
SIGNING_KEY = environment.text("BLOCKBOOK_SIGNING_KEY").strip()
DEBUG = env.bool("BLOCKBOOK_DEBUG", False)
ALLOWED_HOSTS = ["localhost", "127.0.0.1", "[::1]", *environment.words("BLOCKBOOK_HOSTS")]

DATABASES = {
    "default": environment.address("DATABASE_URL", lambda url: storage.database(url, DATA))
}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

REDIS_URL = redis_urls.for_redis(environment.text("REDIS_URL"))
NTP_SERVER = environment.text("BLOCKBOOK_NTP")
MRCLOCK = environment.text("BLOCKBOOK_MRCLOCK") or "239.50.50.20:2000"
MRCLOCK_LOOPBACK_ONLY = False
PUBLIC_URL = environment.text("BLOCKBOOK_URL").rstrip("/")
BLOCKBOOK_WEBHOOK_NETWORKS = environment.words("BLOCKBOOK_WEBHOOK_NETWORKS")

BEHIND_TLS = PUBLIC_URL.lower().startswith("https://")
PROXIES = proxy.trusted(environment.text("BLOCKBOOK_PROXIES", proxy.LOOPBACK if BEHIND_TLS else ""))
if BEHIND_TLS:
    globals().update(proxy.tls_settings(PUBLIC_URL))

CORS_ORIGINS = origins.allowed(environment.text("BLOCKBOOK_CORS_ORIGINS"))

if EMAIL_URL := environment.text("EMAIL_URL"):
    if EMAIL_URL.partition(":")[0].lower() not in env.EMAIL_SCHEMES:
        raise ImproperlyConfigured("EMAIL_URL must start with smtp+tls://, smtp+ssl:// or smtp://")
    globals().update(environment.address("EMAIL_URL", env.email_url_config))
EMAIL_TIMEOUT = 10
DEFAULT_FROM_EMAIL = environment.text("BLOCKBOOK_MAIL_FROM", "blockbook@localhost")

INSTALLED_APPS = [
    "blockbook",
    "blockbook.background",
    "blockbook.lines",
    "blockbook.people",
    "blockbook.journal",
    "blockbook.books",
    "blockbook.live",
    "blockbook.alerts",
    "blockbook.faults",
    "blockbook.timetables",
    "blockbook.training",
    "blockbook.meetings",
    "blockbook.inquiry",
    "blockbook.evidence",
    "blockbook.webhooks",
    "blockbook.hall_clocks",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.messages",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
    "axes",
    "django_filters",
    "drf_spectacular",
    "drf_spectacular_sidecar",
    "rest_framework",
]
MIDDLEWARE = [
    "blockbook.server.monitoring.process.timing",
    "blockbook.service.content_policy.content_policy",
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.locale.LocaleMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "blockbook.people.language.own_language",
    "blockbook.people.sign_ins.renewal",
    "blockbook.people.sign_ins.same_person",
    "django.contrib.auth.middleware.LoginRequiredMiddleware",
    "blockbook.meetings.confinement.GuestConfinement",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "api.ignored_parameters.name_ignored",
    "axes.middleware.AxesMiddleware",
]
ROOT_URLCONF = "blockbook.urls"
WSGI_APPLICATION = "blockbook.wsgi.application"

TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        # A wheel carries the templates inside the package; a checkout has them beside it.
        "DIRS": [p / "templates" for p in (PACKAGE, PACKAGE.parent) if (p / "templates").exists()],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
            ]
        },
    }
]

STATIC_URL = "/static/"
WHITENOISE_USE_FINDERS = True  # This saves a collectstatic step.

LANGUAGE_CODE = "en"
LANGUAGES = [("en", "English"), ("nl", "Nederlands"), ("fr", "Français"), ("de", "Deutsch")]
FORMAT_MODULE_PATH = "blockbook.languages"
LOCALE_PATHS = [PACKAGE / "locale"]
TIME_ZONE = "UTC"

SESSION_ENGINE = "blockbook.people.sessions"
AUTH_USER_MODEL = "people.Person"
AUTHENTICATION_BACKENDS = [
    "axes.backends.AxesStandaloneBackend",
    "django.contrib.auth.backends.ModelBackend",
]
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"django.contrib.auth.password_validation.{name}Validator"}
    for name in ("UserAttributeSimilarity", "MinimumLength", "CommonPassword", "NumericPassword")
]
LOGIN_URL = "sign-in"
LOGIN_REDIRECT_URL = "lines"
LOGOUT_REDIRECT_URL = "sign-in"

# The lockout is by name and address, so that a stranger cannot lock a signaller out.
AXES_LOCKOUT_PARAMETERS = [["username", "ip_address"]]
AXES_FAILURE_LIMIT = 5
AXES_COOLOFF_TIME = timedelta(minutes=5)
AXES_RESET_ON_SUCCESS = True
AXES_RESET_COOL_OFF_ON_FAILURE_DURING_LOCKOUT = False
AXES_USERNAME_CALLABLE = "blockbook.people.forms.attempted_name"
AXES_LOCKOUT_TEMPLATE = "people/locked_out.html"

DATA_UPLOAD_MAX_MEMORY_SIZE = 4 * 1024 * 1024

REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": [
        "api.authentication.BearerAuthentication",
        "rest_framework.authentication.SessionAuthentication",
    ],
    "DEFAULT_PERMISSION_CLASSES": ["rest_framework.permissions.IsAuthenticated"],
    "DEFAULT_PARSER_CLASSES": ["api.parsers.BoundedJSONParser"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_FILTER_BACKENDS": ["django_filters.rest_framework.DjangoFilterBackend"],
    "DEFAULT_PAGINATION_CLASS": "api.pagination.AfterPagination",
    "DEFAULT_SCHEMA_CLASS": "api.schema.ProblemSchema",
    "EXCEPTION_HANDLER": "api.problems.as_problem",
}
SPECTACULAR_SETTINGS = {
    "TITLE": "Blockbook",
    "DESCRIPTION": "A digital block book for railways worked by hand.",
    "VERSION": "1",
    "OAS_VERSION": "3.1.0",
    "SCHEMA_PATH_PREFIX": "/api/v1",
    "SERVE_INCLUDE_SCHEMA": False,
    "SWAGGER_UI_DIST": "SIDECAR",
    "SWAGGER_UI_FAVICON_HREF": "SIDECAR",
    "SWAGGER_UI_SETTINGS": {"deepLinking": True, "validatorUrl": None},
    "POSTPROCESSING_HOOKS": ["api.schema.add_rules"],
}

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {
        "plain": {
            "class": "blockbook.service.logs.RedactingFormatter",
            "format": "%(asctime)s %(levelname)s %(name)s: %(message)s",
        }
    },
    "handlers": {"console": {"class": "logging.StreamHandler", "formatter": "plain"}},
    "root": {"handlers": ["console"], "level": "WARNING"},
    "loggers": {
        "django": {"handlers": [], "level": "WARNING"},
        # A refusal is an everyday answer, and the journal already keeps it.
        "django.request": {"level": "ERROR"},
    },
}
