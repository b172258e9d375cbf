"""Reads users' files. A reader returns notes on what it did, or raises an `InputError`.

`source` unpacks and decodes a file, `layout` guesses its separator and header, and `table` streams
its rows. The readers of networks, posts and weights stand on those three.
"""

from engine.keywords import Keyword, topics_of
from engine.readers.account_lists import AccountList, parse_account_list, read_account_list
from engine.readers.account_tables import AccountsFile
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
from engine.readers.preview import NetworkPreview, preview_network
from engine.readers.warming import warm_up
from engine.readers.weights import Weights, read_fees, read_weights

__all__ = [
    "DATE_ORDERS",
    "DIRECTIONS",
    "REACTIONS",
    "AccountList",
    "AccountsFile",
    "Keyword",
    "NetworkOptions",
    "NetworkPreview",
    "NetworkReading",
    "PostBatch",
    "Posts",
    "PostsOptions",
    "PostsPreview",
    "PostsSummary",
    "Weights",
    "keywords_as_text",
    "parse_account_list",
    "parse_keywords",
    "preview_network",
    "preview_posts",
    "read_account_list",
    "read_fees",
    "read_keywords",
    "read_network",
    "read_posts",
    "read_weights",
    "summarise_posts",
    "topics_of",
    "warm_up",
]
