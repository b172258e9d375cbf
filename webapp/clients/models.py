from base64 import b64encode

from django.db import models

from webapp.teams.models import Owned


class Client(Owned):
    """Whom campaigns are for. Its name, colour and logo go on what is sent to it."""

    name = models.CharField(max_length=100)
    colour = models.CharField(max_length=7, blank=True)
    """Such as "#1a5fb4". Empty means Seedwise's own."""
    logo = models.BinaryField(default=b"", blank=True)
    """A small PNG or JPEG, as `logos.clean_logo` wrote it. Empty means none."""

    class Meta:
        ordering = ["name"]
        constraints = [models.UniqueConstraint(fields=["team", "name"], name="one_client_a_name")]

    def __str__(self) -> str:
        return self.name

    @property
    def logo_type(self) -> str:
        return "image/png" if bytes(self.logo[:4]) == b"\x89PNG" else "image/jpeg"

    @property
    def logo_uri(self) -> str:
        """The logo for an `img` tag, which then needs no address of its own. Empty if none."""
        if not self.logo:
            return ""
        return f"data:{self.logo_type};base64,{b64encode(self.logo).decode()}"
