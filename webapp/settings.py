"""Settings, read from the environment; `docs/running.md` lists the variables.

Importing this module writes nothing, because `describe` and `seeds` need no data folder.
"""

import os
import secrets
from importlib.util import find_spec
from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent
# A wheel carries templates and static files inside the package; a checkout, beside it.
_ASSETS = _PACKAGE if (_PACKAGE / "templates").is_dir() else _PACKAGE.parent


def _plotly_folder() -> Path:
    """Where the plotly package keeps its JavaScript, found without importing it."""
    package = find_spec("plotly")
    assert package
    assert package.origin
    return Path(package.origin).parent / "package_data"


# Where things are kept

DATA_FOLDER = (
    Path(os.environ.get("SEEDWISE_HOME") or _PACKAGE.parent / "data").expanduser().resolve()
)
MEDIA_ROOT = DATA_FOLDER / "files"
MOST_UPLOAD_BYTES = 20 * 2**30
# Analysts paste whole columns of fees, which outgrow Django's 2.5 MB for the text of a form.
DATA_UPLOAD_MAX_MEMORY_SIZE = 64 * 2**20

DATABASES = {
    "default": {
        "ENGINE": "django.db.backends.sqlite3",
        "NAME": DATA_FOLDER / "seedwise.sqlite3",
        # Pages and workers write at once: readers must not wait, and writers must queue.
        "OPTIONS": {
            "init_command": "PRAGMA journal_mode=WAL",
            "transaction_mode": "IMMEDIATE",
            "timeout": 30,
        },
    }
}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

# `start` sets this to its embedded broker. Without a broker, jobs wait in the database.
REDIS_URL = os.environ.get("REDIS_URL", "")

# Who gets in

DEBUG = False
SECRET_KEY_FILE = DATA_FOLDER / "secret-key"
_KEPT_KEY = SECRET_KEY_FILE.read_text().strip() if os.access(SECRET_KEY_FILE, os.R_OK) else ""
# Until `start` has kept a key, commands that sign nothing get one for the moment.
SECRET_KEY = os.environ.get("SEEDWISE_SECRET_KEY") or _KEPT_KEY or secrets.token_urlsafe(50)
ALLOWED_HOSTS = ["127.0.0.1", "localhost"]

AUTH_USER_MODEL = "teams.User"
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"django.contrib.auth.password_validation.{rule}Validator"}
    for rule in ("MinimumLength", "CommonPassword", "NumericPassword")
]
LOGIN_URL = "sign-in"
LOGIN_REDIRECT_URL = "home"
LOGOUT_REDIRECT_URL = "sign-in"
# Cookies ignore the port, so the usual name would clash with other local Django sites.
SESSION_COOKIE_NAME = "seedwise_session"

# The application

INSTALLED_APPS = [
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.humanize",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
    "django.forms",
    "django_htmx",
    "webapp.teams",
    "webapp.jobs",
    "webapp.datasets",
    "webapp.topics",
    "webapp.campaigns",
    "webapp.results",
    "webapp.cli",
]
MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "webapp.middleware.content_security_policy",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.auth.middleware.LoginRequiredMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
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
            ]
        },
    }
]
FORM_RENDERER = "webapp.forms.Renderer"

STATIC_URL = "/static/"
STATICFILES_DIRS = [_ASSETS / "static", ("plotly", _plotly_folder())]
WHITENOISE_USE_FINDERS = True  # so there is no collectstatic step

USE_I18N = False
TIME_ZONE = "UTC"

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"plain": {"format": "%(asctime)s %(levelname)s %(name)s: %(message)s"}},
    "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "plain"}},
    "root": {"handlers": ["stderr"], "level": "WARNING"},
    "loggers": {
        "webapp": {"level": "INFO"},
        "django": {"handlers": [], "level": "ERROR"},  # to the log, and never by mail
        "waitress.queue": {"level": "ERROR"},
    },
}
