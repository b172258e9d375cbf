"""Reads users' files. A reader returns notes on what it did, or raises an `InputError`.

In `tables`, `source` unpacks and decodes a file, `layout` guesses its separator and header, and
`table` streams its rows. The readers of `networks`, `posts` and `accounts` stand on those three.
"""

from engine.readers.accounts.attributes import AccountsFile
from engine.readers.accounts.lists import AccountList, parse_account_list, read_account_list
from engine.readers.accounts.weights import Weights, read_fees, read_weights
from engine.readers.keywords.keyword import Keyword, topics_of
from engine.readers.keywords.lists import (
    keywords_as_text,
    parse_keywords,
    read_keywords,
    settled_keywords,
)
from engine.readers.kinds import REACTIONS, kind_of, only_kinds
from engine.readers.networks.files import read_own_posts
from engine.readers.networks.preview import NetworkPreview, preview_network
from engine.readers.networks.reading import NetworkReading, read_network
from engine.readers.options import DATE_ORDERS, DIRECTIONS, NO_COLUMN, NetworkOptions
from engine.readers.posts.files import PostsOptions
from engine.readers.posts.preview import PostsPreview, preview_posts
from engine.readers.posts.reading import (
    PostBatch,
    Posts,
    PostSource,
    PostsSummary,
    read_posts,
    summarise_posts,
)

__all__ = [
    "DATE_ORDERS",
    "DIRECTIONS",
    "NO_COLUMN",
    "REACTIONS",
    "AccountList",
    "AccountsFile",
    "Keyword",
    "NetworkOptions",
    "NetworkPreview",
    "NetworkReading",
    "PostBatch",
    "PostSource",
    "Posts",
    "PostsOptions",
    "PostsPreview",
    "PostsSummary",
    "Weights",
    "keywords_as_text",
    "kind_of",
    "only_kinds",
    "parse_account_list",
    "parse_keywords",
    "preview_network",
    "preview_posts",
    "read_account_list",
    "read_fees",
    "read_keywords",
    "read_network",
    "read_own_posts",
    "read_posts",
    "read_weights",
    "settled_keywords",
    "summarise_posts",
    "topics_of",
]
