"""The limit on a token's requests.

Ninja's own throttles read a cached list and write it back, so parallel requests slip past them.
"""

from time import time

from django.conf import settings
from django.db.models import F

from webapp.api.errors import Refusal
from webapp.api.models import Usage
from webapp.teams.hashing import digest


def count_request(secret: str) -> None:
    """Count one request, or refuse it if the token has used up this minute's."""
    minute, second = divmod(int(time()), 60)
    most = settings.API_REQUESTS_A_MINUTE
    usage, is_first = Usage.objects.get_or_create(token_hash=digest(secret), minute=minute)
    if is_first:
        # The last minute's rows stay for requests that are still in it.
        Usage.objects.filter(minute__lt=minute - 1).delete()
    within_limit = Usage.objects.filter(pk=usage.pk, requests__lt=most)
    # The first test spares a flood of refusals the database's write lock.
    if usage.requests >= most or not within_limit.update(requests=F("requests") + 1):
        wait = 60 - second
        raise Refusal(
            429,
            f"A token may make {most:,} requests a minute. Try again in {wait} s.",
            headers={"Retry-After": str(wait)},
        )
