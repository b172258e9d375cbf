"""An S3 server on loopback, and the variables that keep its clients from any other host."""

import os
from itertools import count
from threading import Thread

import boto3
from moto.moto_server.werkzeug_app import create_backend_app
from werkzeug.serving import WSGIRequestHandler, make_server

from tests.services import free_port

_KEYS = {"aws_access_key_id": "dummy", "aws_secret_access_key": "dummy"}
_numbers = count()


class _Quiet(WSGIRequestHandler):
    def log(self, *line):
        pass


class Bucket:
    """A new, empty one. It keeps its files and its port from one `start` to the next."""

    def __init__(self):
        self.name, self.port = f"seedwise-{next(_numbers)}", free_port()
        self.bytes_sent = 0
        self.variables = {name.upper(): value for name, value in _KEYS.items()} | {
            "SEEDWISE_BUCKET": f"s3://{self.name}/team",
            "AWS_ENDPOINT_URL": f"http://127.0.0.1:{self.port}",
            "AWS_DEFAULT_REGION": "us-east-1",
            "AWS_EC2_METADATA_DISABLED": "true",
            "AWS_CONFIG_FILE": os.devnull,
            "AWS_SHARED_CREDENTIALS_FILE": os.devnull,
            "NO_PROXY": "*",
            "no_proxy": "*",
        }
        self._app = create_backend_app("s3")

    def start(self):
        self._server = make_server("127.0.0.1", self.port, self._serve, request_handler=_Quiet)
        Thread(target=self._server.serve_forever, args=[0.02], daemon=True).start()

    def stop(self):
        self._server.shutdown()
        self._server.server_close()

    def create(self):
        """Call it with `variables` in the environment."""
        s3 = boto3.Session(**_KEYS).resource("s3", endpoint_url=self.variables["AWS_ENDPOINT_URL"])
        self.contents = s3.create_bucket(Bucket=self.name).objects

    def names(self):
        return sorted(each.key.removeprefix("team/") for each in self.contents.all())

    def _serve(self, environ, start_response):
        for piece in self._app(environ, start_response):
            self.bytes_sent += len(piece)
            yield piece
