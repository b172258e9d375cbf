"""The settings of the files' place, from the environment."""

import re
from collections.abc import Mapping
from typing import Any

from engine.errors import InputError
from engine.memory import parse_size


def file_storage(environment: Mapping[str, str]) -> dict[str, Any]:
    """Keys, region and endpoint are left to boto3, which reads the usual AWS_ variables."""
    address = environment.get("SEEDWISE_BUCKET", "").strip()
    if not address:
        return {"BACKEND": "webapp.files.folder.FolderStorage"}
    found = re.fullmatch(r"s3://(\w[\w.-]*)((?:/\w[\w.-]*)*)/?", address, re.ASCII)
    if not found:
        raise SystemExit("SEEDWISE_BUCKET must look like s3://name or s3://name/prefix.")
    options = {"bucket_name": found[1], "location": found[2].strip("/")}
    return {"BACKEND": "webapp.files.bucket.BucketStorage", "OPTIONS": options}


def cache_bytes(environment: Mapping[str, str]) -> int:
    given = environment.get("SEEDWISE_CACHE_SIZE", "").strip() or "20GB"
    try:
        return parse_size(given)
    except InputError:
        raise SystemExit(
            f'SEEDWISE_CACHE_SIZE is "{given}", but it must be a size such as 500MB or 20GB.'
        ) from None
