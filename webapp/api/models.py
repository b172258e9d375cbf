from django.db import models


class Usage(models.Model):
    """A token's requests in one minute. In the database, so that all web processes share it."""

    token_hash = models.CharField(max_length=64)
    minute = models.PositiveIntegerField()
    """Counted from 1970."""
    requests = models.PositiveIntegerField(default=0)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["token_hash", "minute"], name="one_usage")]

    def __str__(self) -> str:
        return f"{self.requests} requests in minute {self.minute}"
