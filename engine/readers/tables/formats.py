"""Tells text files that are not tables by their first lines."""

import re

from engine.utils.errors import InputError

_COMMENTS = rb"\s*(?:[#%][^\n]*\n\s*)*+"
_SIGNATURES = {
    "GraphML": rb"\s*(?=<)(?s:.)*?<(\w+:)?graphml[\s>]",
    "GEXF": rb"\s*(?=<)(?s:.)*?<(\w+:)?gexf[\s>]",
    "XML or HTML": rb"\s*<(\?xml|!doctype|!--|html\b|table\b)",
    "Matrix Market": rb"\s*%+ ?MatrixMarket",
    "Pajek": _COMMENTS + rb"\*(vertices|network|(arcs|edges)(list)?)\b"
    rb"|([^\n]*\n){1,10}\*vertices +\d+[ \d]*\n",
    "GML": _COMMENTS + rb"(\w+\s+(\x22[^\x22]*\x22|[\d.]+)\s+|#[^\n]*\n\s*)*+graph\s*\["
    rb"|([^\n]*\n){1,10}graph\s*\[\s*\w+\s+[\[\d\x22]",
    "Graphviz": rb"\s*(strict\s+)?(di)?graph\b[^\n,;]*\s*\{\s*\n",
    "GDF": rb"\s*nodedef>",
    "UCINET": rb"\s*dl\s+n\s*=",
    "JSON": rb'\s*(\[\s*)*(\{\s*("[^"\n]*"\s*:|\}\s*\]?\s*$)|\]\s*$)'
    rb'|\s*\[\s*(\[|"[^"\n]*"\s*[,\]])',
}


def recognise(head: bytes) -> str | None:
    """The name of the format, or None for delimited text."""
    matching = (name for name, pattern in _SIGNATURES.items() if re.match(pattern, head, re.I))
    return next(matching, None)


def require_delimited(head: bytes, wanted: str) -> None:
    if name := recognise(head):
        raise InputError(
            f"The file is in {name} format, which cannot be used here. "
            f"Export it as CSV, with {wanted}."
        )
