"""The limit on a token's requests.

Ninja's own throttles read a cached list and write it back, so parallel requests slip past them.
"""

from collections import defaultdict
from collections.abc import Iterator
from functools import lru_cache
from itertools import count
from time import time

from django.conf import settings
from django.db import DatabaseError
from django.db.models import F

from webapp.api.errors import Refusal
from webapp.api.models import Usage
from webapp.files.errors import storage_trouble
from webapp.teams.hashing import digest


def count_request(secret: str) -> None:
    """Count one request, or refuse it if the token has used up this minute's."""
    minute, second = divmod(int(time()), 60)
    most = settings.API_REQUESTS_A_MINUTE
    try:
        is_within_limit = _counted(digest(secret), minute, most)
    except DatabaseError as error:
        if not storage_trouble(error):
            raise
        is_within_limit = _counted_in_memory(digest(secret), minute, most)
    if not is_within_limit:
        wait = 60 - second
        raise Refusal(
            429,
            f"A token may make {most:,} requests a minute. Try again in {wait} s.",
            headers={"Retry-After": str(wait)},
        )


def _counted_in_memory(token_hash: str, minute: int, most: int) -> bool:
    """While the disk is full, reads go on, and each process keeps its own count."""
    return next(_counts_of(minute)[token_hash]) < most


@lru_cache(maxsize=2)
def _counts_of(minute: int) -> defaultdict[str, Iterator[int]]:
    return defaultdict(count)


def _counted(token_hash: str, minute: int, most: int) -> bool:
    usage, is_first = Usage.objects.get_or_create(token_hash=token_hash, minute=minute)
    if is_first:
        # The last minute's rows stay for requests that are still in it.
        Usage.objects.filter(minute__lt=minute - 1).delete()
    within_limit = Usage.objects.filter(pk=usage.pk, requests__lt=most)
    # The first test spares a flood of refusals the database's write lock.
    return usage.requests < most and bool(within_limit.update(requests=F("requests") + 1))
