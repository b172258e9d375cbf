"""Finds the posts in a JSON value, and lays each out flat, as a row of a table would be."""

import ast
import json
import re
import warnings
from collections.abc import Callable, Iterable, Iterator
from itertools import islice
from typing import Any

from engine.readers.formats.conventions import DECLARED, Conventions
from engine.readers.formats.platforms import post_at
from engine.readers.formats.titles import roles_of
from engine.readers.posts.json_records import MOST_NESTING, too_deep

Flat = dict[str, str]
"""A post's values by their paths, such as `user.screen_name`."""
Nested = tuple[Flat, Flat]
"""A post, and the one that holds it among its replies, which is empty if none does."""

CONTEXT = re.compile(
    "(?i)includes|errors|meta|matching_rules|users|profiles|places|media|polls|__twarc"
)
"""Parts of an API's page that hold no posts of its own."""

_INCLUDED = ("id", "username", "author_id", "text", "note_tweet", "note_post")
_DEEPEST_FIELD = 10
_MOST_PATHS = 50_000
_REFERENCES = ("referenced_tweets", "referencedTweets")
# X's API also says posts where it said tweets.
_X_RENAMED = {"referenced_posts": "referenced_tweets", "note_post": "note_tweet"}
REPLIES = re.compile(
    r"(?i)(?!.*(?:repl(?:y|ied)_?to|quote|embed|retweet|repost|reason|parent\.))"
    r".*(?:comments?|replies|answers|children|responses)(?:_?(?:list|data|full))?"
    r"(?:\.(?:data|edges|items|list))?"
)
_MOST_OBJECTS_TRIED = 200
_MOST_PRINTED_LETTERS = 1 << 20
_SURROGATE = re.compile("[\ud800-\udfff]")


def conventions_of(values: Iterable[Any], edition: int) -> Conventions:
    """Those of the first object, from the top down, whose fields are a known export's."""

    def objects(value: Any, depth: int) -> Iterator[dict[str, Any]]:
        if isinstance(value, dict):
            yield value
            value = [part for key, part in value.items() if not CONTEXT.fullmatch(key)]
        for part in value[:50] if isinstance(value, list) and depth < _DEEPEST_FIELD else ():
            yield from objects(part, depth + 1)

    def paths(value: dict[str, Any], prefix: str, depth: int) -> Iterator[str]:
        for key, part in islice(value.items(), 500):
            yield prefix + whole(key)
            if isinstance(part, dict) and depth < 4:
                yield from paths(part, f"{prefix}{whole(key)}.", depth + 1)

    for found in islice((o for value in values for o in objects(value, 0)), _MOST_OBJECTS_TRIED):
        known = Conventions.of(list(paths(found, "", 0)), edition)
        if known != Conventions(edition):
            return known
    return Conventions(edition)


class Flattener:
    """Keeps the `wanted` paths. It remembers its verdict on each, as most posts have the same."""

    def __init__(self, known: Conventions, wanted: Callable[[str], bool], text_path: str) -> None:
        self._known, self._wanted, self._text_path = known, wanted, text_path
        self._tree: dict[str, Any] = {}
        self._size = 0
        self._has_text = False
        self._replies: list[list[Any]] = []
        self.owner: Flat = {}
        """Whose all the posts are, where an archive says so once."""

    def posts(self, value: Any, line: int, above: Flat, depth: int = 0) -> Iterator[Nested]:
        """A value is a post if it has a text. If not, it may be a page or a list of posts."""
        if depth > MOST_NESTING:
            raise too_deep(line)
        if isinstance(value, list):
            found = others = 0
            for item in value:
                earlier = found
                for post in self.posts(item, line, above, depth + 1):
                    found += 1
                    yield post
                others += found == earlier and isinstance(item, dict)
            # What stands among posts but has no text is handed on empty, to be reported.
            yield from [({}, {})] * (others if found else 0)
        elif isinstance(value, dict):
            if "data" in value and isinstance(value.get("includes"), dict):
                includes = Includes(self._known).add(value["includes"])
                value = {"data": includes.joined(value["data"])}
            flat = dict(self.owner)
            replies: list[list[Any]] = []
            self._has_text, self._replies = False, replies
            self._flatten(value, "", self._tree, flat, 0)
            if self._has_text or self._is_headed(value, flat, line, depth):
                yield flat, above
                for part in replies:
                    yield from self.posts(part, line, flat, depth + 1)
            elif rows := _transposed(value):
                yield from self.posts(rows, line, above, depth + 1)
            elif self._known.export.no_author and "account" in value:
                self.owner = flat
            else:
                for key, part in value.items():
                    if isinstance(part, (list, dict)) and not CONTEXT.fullmatch(key):
                        holds = replies and REPLIES.fullmatch(key)
                        yield from self.posts(part, line, flat if holds else above, depth + 1)

    def _is_headed(self, value: dict[str, Any], flat: Flat, line: int, depth: int) -> bool:
        """A video has only a title or a description. So has a page, which holds other posts."""
        roles = {role for path in flat for role in self._known.roles_of(path)}
        # A profile has a description too, but not the id or the address of a post.
        is_item = roles & {"title", "thread_id"} or any(
            post_at(flat[path])[0].name for path in flat if "url" in self._known.roles_of(path)
        )
        if self._known.is_first or not (is_item and roles >= {"text", "author", "time"}):
            return False
        lists = [v for k, v in value.items() if isinstance(v, list) and not REPLIES.fullmatch(k)]
        return not any(self.posts(lists, line, {}, depth + 1))

    def _flatten(
        self, value: dict[str, Any], prefix: str, tree: dict[str, Any], flat: Flat, depth: int
    ) -> None:
        for key, part in value.items():
            path, wanted, is_text, below, is_declared = tree.get(key) or self._learn(
                tree, prefix, key
            )
            kind = type(part)
            if kind is str:
                if wanted:
                    flat[path] = part
                    self._has_text |= is_text
            elif part is None:
                # A picture without a caption is still a post.
                self._has_text |= is_declared
            elif kind is dict:
                if depth < _DEEPEST_FIELD:
                    self._flatten(part, path + ".", below, flat, depth + 1)
            elif kind is bool:
                if wanted:
                    flat[path] = "true" if part else "false"
            elif path.endswith(_REFERENCES):
                by_type = {str(item.get("type")): item for item in part if isinstance(item, dict)}
                self._flatten(by_type, path + ".", below, flat, depth + 1)
            elif is_declared:
                flat[path], self._has_text = _words(part), True
            elif wanted and "mentions" in self._known.roles_of(path):
                flat[path] = mentioned(part, self._known, value.get("text"))
            elif part and not self._known.is_first and REPLIES.fullmatch(path):
                self._replies.append(part)

    def _learn(self, tree: dict[str, Any], prefix: str, key: str) -> tuple[Any, ...]:
        name = key if self._known.is_first else _X_RENAMED.get(key, key)
        path = prefix + whole(name)[:100]
        rank = self._known.roles_of(path).get("text", 9)
        # A page has a title or a status of its own, so the vaguer titles do not make a post.
        is_text = path == self._text_path or rank < 5
        node: tuple[Any, ...] = (path, is_text or self._wanted(path), is_text, {}, rank == DECLARED)
        if self._size < _MOST_PATHS:
            self._size += 1
            tree[key] = node
        return node


def _words(parts: list[Any]) -> str:
    """A text that comes in pieces, each a string or an object with a text."""
    pieces = (part.get("node", part) if isinstance(part, dict) else part for part in parts)
    texts = (piece.get("text") if isinstance(piece, dict) else piece for piece in pieces)
    return "".join(text for text in texts if isinstance(text, str))


def mentioned(people: list[Any], known: Conventions, text: Any = None) -> str:
    """A list of mentioned accounts as "handle=id handle=id", or a list of names as "a,b"."""
    pairs = []
    for person in _objects(people):
        ranks = {key: roles_of(key).get("author", 9) for key, value in person.items() if value}
        keys = [key for key in ranks if ranks[key] < 2]
        if known.export.listed_mentions:
            keys = sorted(keys, key=ranks.__getitem__) or [key for key in ranks if key == "name"]
        ids = ("id_str", "id") if known.is_first else ("id_str", "id", "userId", "user_id")
        account = next(filter(None, map(person.get, ids)), "")
        if keys:
            pairs.append(f"{person[keys[0]]}={account}")
        elif isinstance(text, str):
            pairs += _in_facet(person, text)
    return " ".join(pairs) or ",".join(name for name in people if isinstance(name, str))


def list_in(cell: str, known: Conventions) -> list[Any]:
    """The list that a table holds in one cell, as JSON or as Python prints it. Empty if none."""
    try:
        if cell.startswith("[{'") and len(cell) < _MOST_PRINTED_LETTERS and not known.is_first:
            with warnings.catch_warnings(action="ignore"):
                cell = json.dumps(ast.literal_eval(cell))
        found = json.loads(cell, parse_int=str, parse_float=str)
    except (ValueError, TypeError, SyntaxError, RecursionError, MemoryError):
        return []
    return found if isinstance(found, list) else []


def _in_facet(facet: dict[str, Any], text: str) -> list[str]:
    """Bluesky gives a mention's DID, and the bytes of the text that are its handle."""
    dids = [each["did"] for each in _objects(facet.get("features")) if "did" in each]
    try:
        start, end = sorted(int(v) for v in facet["index"].values() if str(v).isdecimal())
    except (AttributeError, KeyError, ValueError):
        return []
    handle = whole(text).encode()[start:end].decode(errors="replace").strip()
    is_handle = re.fullmatch(r"@[\w.-]+", handle)
    return [f"{handle[1:] if is_handle else did}={did}" for did in dids]


def whole(text: str) -> str:
    """Replace the halves of emoji that were cut in two, which no encoding can hold."""
    return _SURROGATE.sub("\ufffd", text)


class Includes:
    """The authors and the posts referred to, which a page lists apart from its own posts."""

    def __init__(self, known: Conventions) -> None:
        self._parts: dict[str, dict[str, dict[str, Any]]] = {"users": {}, "tweets": {}}
        self._references = "" if known.is_first else "referenced_posts"
        if self._references:
            self._parts["posts"] = self._parts["tweets"]

    def add(self, includes: dict[str, Any]) -> "Includes":
        for part, by_id in self._parts.items():
            for item in _objects(includes.get(part)):
                if "id" in item:
                    by_id[str(item["id"])] = {key: item[key] for key in _INCLUDED if key in item}
        return self

    def joined(self, data: Any) -> list[dict[str, Any]]:
        posts = list(map(self._with_users, _objects([data] if isinstance(data, dict) else data)))
        for post in posts:
            references = post.pop(self._references, None) or post.get("referenced_tweets")
            post["referenced_tweets"] = [
                self._with_users(self._parts["tweets"].get(str(each.get("id")), {}) | each)
                for each in _objects(references)
            ]
        return posts

    def _with_users(self, post: dict[str, Any]) -> dict[str, Any]:
        users, roles = self._parts["users"], ("author", "in_reply_to_user")
        return {role: users.get(str(post.get(f"{role}_id"))) for role in roles} | post


def _objects(items: Any) -> list[dict[str, Any]]:
    return [item for item in items if isinstance(item, dict)] if isinstance(items, list) else []


def _transposed(value: dict[str, Any]) -> list[dict[str, Any]]:
    """The rows of a data frame that was saved column by column."""
    if isinstance(titles := value.get("columns"), list) and isinstance(value.get("data"), list):
        rows = [row for row in value["data"] if isinstance(row, list)]
        return [dict(zip(map(str, titles), row, strict=False)) for row in rows]
    if len(value) < 2 or not all(isinstance(part, (list, dict)) for part in value.values()):
        return []
    columns = {k: dict(enumerate(v)) if isinstance(v, list) else v for k, v in value.items()}
    texts = next((column for key, column in columns.items() if "text" in roles_of(key)), {})
    if not any(isinstance(text, str) for text in texts.values()):
        return []
    if any(len(column) != len(texts) for column in columns.values()):
        return []
    return [{key: column.get(row) for key, column in columns.items()} for row in texts]


def unflattened(cells: Iterable[tuple[str, Any]]) -> Any:
    """The object of a row whose titles are paths such as `comments/0/text`."""

    def with_lists(value: Any) -> Any:
        if not isinstance(value, dict):
            return value
        parts = {key: with_lists(part) for key, part in value.items()}
        return list(parts.values()) if parts and all(map(str.isdecimal, parts)) else parts

    top: dict[str, Any] = {}
    for path, cell in cells:
        *levels, last = path.split("/", _DEEPEST_FIELD)
        if cell or not levels:
            part = top
            for level in levels:
                if not isinstance(part.get(level), dict):
                    part[level] = {}
                part = part[level]
            part.setdefault(last, cell)
    return with_lists(top)
