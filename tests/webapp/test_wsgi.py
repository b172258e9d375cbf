import io
from wsgiref.util import setup_testing_defaults

import pytest

from webapp.wsgi import application


@pytest.mark.parametrize(
    ("parameter", "query"),
    [
        ("charset=rot13", "a=1"),
        ("charset=rot13", ""),
        ("charset=undefined", "a=1"),
        ("charset*=nonsense''x", "a=1"),
        ("charset=utf-8", "a=1&" * 2000),
    ],
    ids=["no text", "no text or query", "no codec", "encoded", "too many fields"],
)
def test_an_odd_content_type_still_gets_an_answer(db, parameter, query):
    environ = {"PATH_INFO": "/api/v1/runs", "QUERY_STRING": query, "wsgi.input": io.BytesIO()}
    environ["CONTENT_TYPE"] = f"text/plain; {parameter}"
    setup_testing_defaults(environ)

    request = application.request_class(environ)

    assert (request.content_type, request.encoding) == ("text/plain", None)
    assert application.get_response(request).status_code == 401


def test_a_real_charset_is_kept():
    environ = {"CONTENT_TYPE": "text/plain; charset=latin-1", "QUERY_STRING": "a=%E9"}
    setup_testing_defaults(environ)

    assert application.request_class(environ).GET["a"] == "é"
