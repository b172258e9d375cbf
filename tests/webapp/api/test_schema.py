"""Schemathesis makes up requests from the OpenAPI schema, and holds the answers against it."""

import json

import hypothesis
import pytest
import schemathesis
from django.core.signals import request_finished, request_started
from django.db import close_old_connections, transaction
from schemathesis import checks

from webapp.api.routes import schema
from webapp.api.validation import ROOT
from webapp.wsgi import application

pytestmark = pytest.mark.postgres

EXAMPLES = 15
CHECKS = [
    checks.not_a_server_error,
    checks.status_code_conformance,
    checks.content_type_conformance,
    checks.response_schema_conformance,
]


@pytest.mark.slow
def test_made_up_requests_get_the_answers_that_the_schema_declares(api, things, settings, request):
    settings.API_REQUESTS_A_MINUTE = 10**6
    for signal in (request_started, request_finished):  # As Django's own test client does.
        signal.disconnect(close_old_connections)
        request.addfinalizer(lambda signal=signal: signal.connect(close_old_connections))
    described = schemathesis.openapi.from_dict(json.loads(json.dumps(schema())))
    real_ids = {
        "network": things["network"],
        "source": things["posts"],
        "topic": things["topics"],
        "client": things["clients"],
        "campaign": things["campaigns"],
        "proposal": things["proposal"],
    }
    statuses = set()

    def attempt(case):
        # Made-up ids would nearly all end at "there is no such thing".
        noun = case.path.removeprefix(ROOT).split("/")[0]
        if case.path_parameters:
            case.path_parameters = {"id": things[noun], "number": 1}
        if isinstance(case.body, dict):
            case.body |= {name: pk for name, pk in real_ids.items() if name in case.body}
        with transaction.atomic():
            headers = {"Authorization": f"Bearer {api.token}"}
            response = case.call(app=application, headers=headers)
            transaction.set_rollback(True)
        case.validate_response(response, checks=CHECKS)
        statuses.add(response.status_code)

    quick = hypothesis.settings(
        max_examples=EXAMPLES, suppress_health_check=list(hypothesis.HealthCheck)
    )
    for operation in described.get_all_operations():
        valid = operation.ok().as_strategy(schemathesis.GenerationMode.POSITIVE)
        invalid = operation.ok().as_strategy(schemathesis.GenerationMode.NEGATIVE)
        quick(hypothesis.given(valid | invalid)(attempt))()

    assert {200, 201, 204, 409, 422} <= statuses
