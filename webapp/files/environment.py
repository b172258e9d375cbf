"""The settings of the files' place, from the environment."""

import re
from collections.abc import Mapping
from typing import Any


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
