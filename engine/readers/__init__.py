"""Reads users' files. A reader returns notes on what it did, or raises an `InputError`.

`source` unpacks and decodes a file, `layout` guesses its separator and header, and `table` streams
its rows. The readers of networks, posts and weights stand on those three.
"""

from engine.keywords import Keyword, topics_of
from engine.readers.keyword_lists import keywords_as_text, parse_keywords, read_keywords
from engine.readers.networks import NetworkReading, read_network
from engine.readers.options import DIRECTIONS, REACTIONS, NetworkOptions
from engine.readers.post_files import DATE_ORDERS, PostsOptions
from engine.readers.post_preview import PostsPreview, preview_posts
from engine.readers.posts import (
    PostBatch,
    Posts,
    PostsSummary,
    read_posts,
    summarise_posts,
)
from engine.readers.weights import Weights, read_weights

__all__ = [
    "DATE_ORDERS",
    "DIRECTIONS",
    "REACTIONS",
    "Keyword",
    "NetworkOptions",
    "NetworkReading",
    "PostBatch",
    "Posts",
    "PostsOptions",
    "PostsPreview",
    "PostsSummary",
    "Weights",
    "keywords_as_text",
    "parse_keywords",
    "preview_posts",
    "read_keywords",
    "read_network",
    "read_posts",
    "read_weights",
    "summarise_posts",
    "topics_of",
]
