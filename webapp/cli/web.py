"""The web server of `start`, on the socket that `start` has already bound."""

import socket
import sys

from django.conf import settings
from waitress import serve

from webapp.wsgi import application

if __name__ == "__main__":
    serve(
        application,
        sockets=[socket.socket(fileno=int(sys.argv[1]))],
        threads=8,
        max_request_body_size=settings.MOST_UPLOAD_BYTES,
        ident="Seedwise",
    )
