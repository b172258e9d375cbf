"""The secrets of links and API tokens, and the hashes that are kept in their place."""

import secrets
from hashlib import sha256


def new_secret() -> str:
    # Letters and digits only: mail programs cut a link short at some punctuation.
    return secrets.token_hex(20)


def digest(secret: str) -> str:
    """A fast hash is enough, since a secret is 160 random bits and not a password."""
    return sha256(secret.encode(errors="replace")).hexdigest()
