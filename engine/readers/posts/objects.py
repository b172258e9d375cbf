"""Finds the posts in a JSON value, and lays each out flat, as a row of a table would be."""

import re
from collections.abc import Callable, Iterator
from typing import Any

from engine.readers.posts.json_records import MOST_NESTING, too_deep
from engine.readers.posts.titles import roles_of

Flat = dict[str, str]
"""A post's values by their paths, such as `user.screen_name`."""

CONTEXT = re.compile(
    "(?i)includes|errors|meta|matching_rules|users|profiles|places|media|polls|__twarc"
)
"""Parts of an API's page that hold no posts of its own."""

_INCLUDED = ("id", "username", "author_id", "text", "note_tweet")
_DEEPEST_FIELD = 10
_MOST_PATHS = 50_000
_REFERENCES = ("referenced_tweets", "referencedTweets")
_SURROGATE = re.compile("[\ud800-\udfff]")


class Flattener:
    """Keeps the `wanted` paths. It remembers its verdict on each, as most posts have the same."""

    def __init__(self, wanted: Callable[[str], bool], text_path: str = "") -> None:
        self._wanted, self._text_path = wanted, text_path
        self._tree: dict[str, tuple[str, bool, bool, dict[str, Any]]] = {}
        self._size = 0
        self._has_text = False

    def posts(self, value: Any, line: int, depth: int = 0) -> Iterator[Flat]:
        """A value is a post if it has a text. If not, it may be a page or a list of posts."""
        if depth > MOST_NESTING:
            raise too_deep(line)
        if isinstance(value, list):
            found = others = 0
            for item in value:
                earlier = found
                for post in self.posts(item, line, depth + 1):
                    found += 1
                    yield post
                others += found == earlier and isinstance(item, dict)
            # What stands among posts but has no text is handed on empty, to be reported.
            yield from [{}] * (others if found else 0)
        elif isinstance(value, dict):
            if "data" in value and isinstance(value.get("includes"), dict):
                value = {"data": Includes().add(value["includes"]).joined(value["data"])}
            flat: Flat = {}
            self._has_text = False
            self._flatten(value, "", self._tree, flat, 0)
            if self._has_text:
                yield flat
            elif rows := _transposed(value):
                yield from self.posts(rows, line, depth + 1)
            else:
                for key, part in value.items():
                    if isinstance(part, (list, dict)) and not CONTEXT.fullmatch(key):
                        yield from self.posts(part, line, depth + 1)

    def _flatten(
        self, value: dict[str, Any], prefix: str, tree: dict[str, Any], flat: Flat, depth: int
    ) -> None:
        for key, part in value.items():
            if part is None:
                continue
            path, wanted, is_text, below = tree.get(key) or self._learn(tree, prefix, key)
            kind = type(part)
            if kind is str:
                if wanted:
                    flat[path] = part
                    self._has_text |= is_text
            elif kind is dict:
                if depth < _DEEPEST_FIELD:
                    self._flatten(part, path + ".", below, flat, depth + 1)
            elif kind is bool:
                if wanted:
                    flat[path] = "true" if part else "false"
            elif key in _REFERENCES:
                by_type = {str(item.get("type")): item for item in part if isinstance(item, dict)}
                self._flatten(by_type, path + ".", below, flat, depth + 1)
            elif wanted and part and "mentions" in roles_of(path):
                flat[path] = mentioned(part)

    def _learn(self, tree: dict[str, Any], prefix: str, key: str) -> tuple[Any, ...]:
        path = prefix + whole(key)[:100]
        # A page has a title or a status of its own, so the vaguer titles do not make a post.
        is_text = path == self._text_path or roles_of(path).get("text", 9) < 5
        node: tuple[Any, ...] = (path, is_text or self._wanted(path), is_text, {})
        if self._size < _MOST_PATHS:
            self._size += 1
            tree[key] = node
        return node


def mentioned(people: list[Any]) -> str:
    """A list of mentioned accounts as "handle=id handle=id", or a list of names as "a,b"."""
    pairs = []
    for person in people:
        if isinstance(person, dict):
            handles = [v for key, v in person.items() if roles_of(key).get("author", 9) < 2 and v]
            if handles:
                pairs.append(f"{handles[0]}={person.get('id_str') or person.get('id') or ''}")
    return " ".join(pairs) or ",".join(name for name in people if isinstance(name, str))


def whole(text: str) -> str:
    """Replace the halves of emoji that were cut in two, which no encoding can hold."""
    return _SURROGATE.sub("\ufffd", text)


class Includes:
    """The authors and the posts referred to, which a page lists apart from its own posts."""

    def __init__(self) -> None:
        self._parts: dict[str, dict[str, dict[str, Any]]] = {"users": {}, "tweets": {}}

    def add(self, includes: dict[str, Any]) -> "Includes":
        for part, by_id in self._parts.items():
            for item in _objects(includes.get(part)):
                if "id" in item:
                    by_id[str(item["id"])] = {key: item[key] for key in _INCLUDED if key in item}
        return self

    def joined(self, data: Any) -> list[dict[str, Any]]:
        posts = list(map(self._with_users, _objects([data] if isinstance(data, dict) else data)))
        for post in posts:
            post["referenced_tweets"] = [
                self._with_users(self._parts["tweets"].get(str(each.get("id")), {}) | each)
                for each in _objects(post.get("referenced_tweets"))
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
