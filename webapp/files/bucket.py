"""Files in an S3 bucket."""

import logging
import os
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from datetime import datetime
from typing import IO, Any

from boto3.exceptions import Boto3Error
from botocore.config import Config
from botocore.exceptions import BotoCoreError, ClientError, NoCredentialsError
from storages.backends.s3 import S3Storage

from webapp.files.errors import StorageError

log = logging.getLogger(__name__)


class BucketStorage(S3Storage):
    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        # A worker's children must not share the connection that its start-up check has left open.
        os.register_at_fork(after_in_child=lambda: self.__setstate__(self.__getstate__()))

    def get_default_settings(self) -> dict[str, Any]:
        return super().get_default_settings() | {
            # Given no type, a .gz file would be marked as encoded, and some servers unpack those.
            "object_parameters": {"ContentType": "application/octet-stream"},
            # By boto3's own limits, a page could wait five minutes for a bucket that is away.
            "client_config": Config(
                connect_timeout=5,
                read_timeout=30,
                retries={"mode": "standard", "total_max_attempts": 2},
            ),
        }

    def _save(self, name: str, content: Any) -> str:
        with _explained():
            return super()._save(name, content)

    def delete(self, name: str) -> None:
        with suppress(StorageError), _explained():
            super().delete(name)

    def size(self, name: str) -> int:
        with _explained():
            return super().size(name)

    @contextmanager
    def reading(self, name: str, span: range | None = None) -> Iterator[IO[bytes]]:
        part = {"Range": f"bytes={span.start}-{span.stop - 1}"} if span else {}
        with _explained():
            answer = self.bucket.Object(self._normalize_name(name)).get(**part)
            with closing(answer["Body"]) as body:
                yield body

    def listing(self, folder: str) -> Iterator[tuple[str, datetime]]:
        prefix = self._normalize_name(f"{folder}/")
        with _explained():
            for each in self.bucket.objects.filter(Prefix=prefix):
                yield f"{folder}/{each.key.removeprefix(prefix)}", each.last_modified


@contextmanager
def _explained() -> Iterator[None]:
    """Only the bucket's own word makes a file missing, so that an outage is not taken for loss."""
    try:
        yield
    except (ClientError, BotoCoreError, Boto3Error) as error:
        code = error.response["Error"].get("Code") if isinstance(error, ClientError) else None
        if code in ("NoSuchKey", "InvalidRange"):
            raise FileNotFoundError(code) from error
        log.warning("the bucket failed: %s", error)
        if isinstance(error, NoCredentialsError):
            problem = "needs keys. Set AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY"
        elif code == "NoSuchBucket":
            problem = "does not exist. Make it, or correct SEEDWISE_BUCKET"
        elif code:
            problem = f"refused the request ({code}). Check its keys and rights, and try again"
        else:
            problem = "cannot be reached. Try again once it is back"
        raise StorageError(f"The bucket that holds Seedwise's files {problem}.") from error
