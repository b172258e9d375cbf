"""Settings, read from the environment; `docs/administrator/settings.md` lists the variables.

Importing this module writes nothing, because `describe` and `seeds` need no data folder.
"""

import os
import secrets
from datetime import timedelta
from importlib.util import find_spec
from pathlib import Path
from urllib.parse import urlsplit

from webapp import environment
from webapp.files.environment import file_storage
from webapp.teams.environment import host_of, mail_server, public_url

_PACKAGE = Path(__file__).resolve().parent
# A wheel carries templates and static files inside the package; a checkout, beside it.
_CHECKOUT = None if (_PACKAGE / "templates").is_dir() else _PACKAGE.parent
_ASSETS = _CHECKOUT or _PACKAGE


def _plotly_folder() -> Path:
    """Where the plotly package keeps its JavaScript, found without importing it."""
    package = find_spec("plotly")
    assert package
    assert package.origin
    return Path(package.origin).parent / "package_data"


# Where things are kept

DATA_FOLDER = environment.data_folder(os.environ, _CHECKOUT)
LOCK_FILE = DATA_FOLDER / "lock"  # `start` writes the address that it serves on here
MEDIA_ROOT = DATA_FOLDER / "files"
STORAGES = {
    "default": file_storage(os.environ),
    "staticfiles": {"BACKEND": "django.contrib.staticfiles.storage.StaticFilesStorage"},
}
CACHE_BYTES = environment.size(os.environ, "SEEDWISE_CACHE_SIZE", "20GB")
_INBOX = os.environ.get("SEEDWISE_INBOX")
INBOX = str(Path(_INBOX).expanduser().resolve()) if _INBOX else ""
MOST_UPLOAD_BYTES = environment.size(os.environ, "SEEDWISE_UPLOAD_LIMIT", "25GB", least=10**6)
# Analysts paste whole columns of fees, which outgrow Django's 2.5 MB for the text of a form.
DATA_UPLOAD_MAX_MEMORY_SIZE = 64 * 2**20

DATABASES = {"default": environment.database(os.environ, DATA_FOLDER)}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

# `start` sets this to its embedded broker. Without a broker, jobs wait in the database.
REDIS_URL = environment.broker_url(os.environ)
RUN_MEMORY = environment.size(os.environ, "SEEDWISE_RUN_MEMORY")  # 0 leaves it to the engine
WORKER_TIMEOUT = environment.whole_number(os.environ, "SEEDWISE_WORKER_TIMEOUT", 60)  # seconds
HEARTBEAT_SECONDS = WORKER_TIMEOUT / 10  # also between sweeps

# Who gets in

DEBUG = False
SECRET_KEY_FILE = DATA_FOLDER / "secret-key"
_KEPT_KEY = SECRET_KEY_FILE.read_text().strip() if os.access(SECRET_KEY_FILE, os.R_OK) else ""
# Until `start` has kept a key, commands that sign nothing get one for the moment.
SECRET_KEY = os.environ.get("SEEDWISE_SECRET_KEY") or _KEPT_KEY or secrets.token_urlsafe(50)
ALLOWED_HOSTS = ["127.0.0.1", "localhost", "[::1]"]
PUBLIC_URL = public_url(os.environ)
if PUBLIC_URL:
    ALLOWED_HOSTS.append(host_of(PUBLIC_URL))
    CSRF_TRUSTED_ORIGINS = [PUBLIC_URL]

# The web server takes the scheme and the client's address from this proxy alone, so Django and
# the sign-in throttle read no forwarded header themselves.
TRUSTED_PROXY = environment.trusted_proxy(os.environ)
if PUBLIC_URL.startswith("https:"):
    SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = SECURE_SSL_REDIRECT = True
    SECURE_SSL_HOST = urlsplit(PUBLIC_URL).netloc
    SECURE_REDIRECT_EXEMPT = ["^healthz$"]  # a container's check does not pass through the proxy
    SECURE_HSTS_SECONDS = 365 * 24 * 3600
    SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True

AUTH_USER_MODEL = "teams.User"
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"django.contrib.auth.password_validation.{rule}Validator"}
    for rule in ("MinimumLength", "CommonPassword", "NumericPassword")
]
LOGIN_URL = "sign-in"
LOGIN_REDIRECT_URL = "home"
CSRF_FAILURE_VIEW = "webapp.error_pages.expired_form"
# Cookies ignore the port, so the usual name would clash with other local Django sites.
SESSION_COOKIE_NAME = "seedwise_session"

AUTHENTICATION_BACKENDS = [
    "axes.backends.AxesStandaloneBackend",
    "django.contrib.auth.backends.ModelBackend",
]
# By account and address together, so that a stranger cannot lock a member out from afar.
AXES_LOCKOUT_PARAMETERS = [["username", "ip_address"]]
AXES_FAILURE_LIMIT = "webapp.teams.throttle.failure_limit"
# Axes keeps the form of a failed attempt, but for these fields and the password.
AXES_SENSITIVE_PARAMETERS = [
    "username",
    "ip_address",
    "old_password",
    "new_password1",
    "new_password2",
]
AXES_COOLOFF_TIME = timedelta(minutes=15)
AXES_RESET_COOL_OFF_ON_FAILURE_DURING_LOCKOUT = False
AXES_RESET_ON_SUCCESS = True
AXES_USERNAME_FORM_FIELD = "username"
AXES_DISABLE_ACCESS_LOG = True
AXES_LOCKOUT_TEMPLATE = "teams/locked.html"
AXES_VERBOSE = False

API_REQUESTS_A_MINUTE = environment.whole_number(os.environ, "SEEDWISE_API_RATE", 600)  # a token

# Mail

_MAIL = mail_server(os.environ)
EMAIL_HOST, EMAIL_PORT = _MAIL.host, _MAIL.port  # no host, no mail
EMAIL_HOST_USER, EMAIL_HOST_PASSWORD = _MAIL.user, _MAIL.password
EMAIL_USE_TLS, EMAIL_USE_SSL = _MAIL.scheme == "smtp+starttls", _MAIL.scheme == "smtps"
EMAIL_TIMEOUT = 10
DEFAULT_FROM_EMAIL = _MAIL.sender

# The application

INSTALLED_APPS = [
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.humanize",
    "django.contrib.messages",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
    "django.forms",
    "axes",
    "django_htmx",
    "webapp.files",
    "webapp.teams",
    "webapp.jobs",
    "webapp.datasets",
    "webapp.topics",
    "webapp.clients",
    "webapp.campaigns",
    "webapp.rosters",
    "webapp.cards",
    "webapp.results",
    "webapp.sharing",
    "webapp.cli",
    "webapp.api",
]
MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "webapp.middleware.content_security_policy",
    "webapp.jobs.outage.unavailable_in_outage",
    "webapp.files.middleware.explain_storage_trouble",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "webapp.teams.signed_out.SignInRequired",
    "django.contrib.messages.middleware.MessageMiddleware",
    "webapp.error_pages.ExplainRefusals",
    "webapp.teams.access.ViewersOnlyRead",
    "webapp.jobs.quota.CapWaitingJobs",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "axes.middleware.AxesMiddleware",
]
ROOT_URLCONF = "webapp.urls"
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [_ASSETS / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "webapp.teams.access.template_context",
            ]
        },
    }
]
# Not in a cookie, which other local Django sites would share.
MESSAGE_STORAGE = "django.contrib.messages.storage.session.SessionStorage"
FORM_RENDERER = "webapp.forms.Renderer"

STATIC_URL = "/static/"
STATICFILES_DIRS = [_ASSETS / "static", ("plotly", _plotly_folder())]
WHITENOISE_USE_FINDERS = True  # so there is no collectstatic step

USE_I18N = False
TIME_ZONE = "UTC"

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {
        "plain": {
            "class": "webapp.logs.WithoutSecrets",
            "format": "%(asctime)s %(levelname)s %(name)s%(job)s: %(message)s",
        }
    },
    "filters": {"job": {"()": "webapp.logs.JobFilter"}},
    "handlers": {
        "stderr": {"class": "logging.StreamHandler", "formatter": "plain", "filters": ["job"]}
    },
    "root": {"handlers": ["stderr"], "level": "WARNING"},
    "loggers": {
        "webapp": {"level": "INFO"},
        "django": {"handlers": [], "level": "ERROR"},  # to the log, and never by mail
        "waitress.queue": {"level": "ERROR"},
    },
}
