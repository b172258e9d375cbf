from argparse import ArgumentParser
from typing import Any

from django.conf import settings

from webapp.cli import checks, services, web


class Command(services.ServiceCommand):
    help = "Serve the pages and the API. It needs `worker` and `beat` to run as well."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "--host", default=web.HOST, help=f"the address to listen on ({web.HOST})"
        )
        parser.add_argument("--port", type=int, default=8000, help="the port (8000)")

    def handle(self, *, host: str, port: int, **options: Any) -> None:
        self.prepare(checks.proxy)
        with web.listen(host, port) as listener:
            self.say(web.welcome(settings.PUBLIC_URL or web.local_address(listener)))
            web.serve(listener)
