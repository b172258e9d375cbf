from base64 import b64encode
from unicodedata import normalize

from django.db import models
from django.urls import reverse

from webapp.teams.models import Owned

LONGEST_NAME = 100


class Client(Owned):
    """Whom campaigns are for. Its name, colour and logo go on what is sent to it."""

    name = models.CharField(max_length=LONGEST_NAME)
    colour = models.CharField(max_length=7, blank=True)
    """Such as "#1a5fb4". Empty means Seedwise's own."""
    logo = models.BinaryField(default=b"", blank=True)
    """A small PNG or JPEG, as `logos.clean_logo` wrote it. Empty means none."""

    class Meta:
        ordering = ["name"]
        constraints = [models.UniqueConstraint(fields=["team", "name"], name="one_client_a_name")]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("client", args=[self.pk])

    def order(self) -> str:
        """A key to sort by, since SQLite would put "adidas" after "Zara"."""
        return normalize("NFKD", self.name).casefold()

    @property
    def logo_type(self) -> str:
        return "image/png" if bytes(self.logo[:4]) == b"\x89PNG" else "image/jpeg"

    @property
    def logo_uri(self) -> str:
        """The logo for an `img` tag, which then needs no address of its own. Empty if none."""
        if not self.logo:
            return ""
        return f"data:{self.logo_type};base64,{b64encode(self.logo).decode()}"
