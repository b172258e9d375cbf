"""The names that programs may be written against, one a line."""

import inspect
import re
from dataclasses import fields

from django.core.management import BaseCommand, get_commands, load_command_class

import engine
from engine.planning.result import Point, Result
from tests.conftest import ROOT
from webapp.api.routes import schema


def public_names():
    return sorted({*_python(), *_commands(), *_settings(), *_api()})


def _python():
    for name in engine.__all__:
        yield f"engine.{name}"
        if inspect.isfunction(thing := getattr(engine, name)):
            for place, parameter in enumerate(inspect.signature(thing).parameters.values()):
                by_place = parameter.kind != parameter.KEYWORD_ONLY
                yield f"engine.{name} {parameter.name}" + f" {place}" * by_place
    for kind in (Result, Point):
        yield from (f"{kind.__name__}.{field.name}" for field in fields(kind))


def _commands():
    for name, app in get_commands().items():
        if app.startswith("webapp"):
            yield f"seedwise {name}"
            own = _flags(load_command_class(app, name)) - _flags(BaseCommand())
            yield from (f"seedwise {name} {flag}" for flag in own)


def _flags(command):
    usage = command.create_parser("seedwise", "command").format_usage()
    return set(re.findall(r"(?<=[\[ ])--?[a-z][\w-]*", usage))


def _settings():
    return re.findall(r"SEEDWISE_[A-Z_]+", (ROOT / "docs/administrator/settings.md").read_text())


def _api():
    for path, operations in schema()["paths"].items():
        for method, operation in operations.items():
            call = f"{method.upper()} {path}"
            yield f"{call} is {operation['operationId']}"
            yield from (f"{call} {each['name']}" for each in operation.get("parameters", []))
    for name, shape in schema()["components"]["schemas"].items():
        yield from (f"API {name}.{field}" for field in shape.get("properties", {}))
