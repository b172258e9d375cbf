"""Small pieces of the sentences that users read."""

from collections.abc import Sequence

_MOST_QUOTED = 60


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def listed(examples: Sequence[str], total: int = 0) -> str:
    """Join as "a, b and c", or as "a, b and 7 more" when they are some of a larger `total`."""
    parts = list(examples)
    if total > len(parts):
        parts.append(f"{total - len(parts):,} more")
    return " and ".join(filter(None, [", ".join(parts[:-1]), *parts[-1:]]))


def examples(texts: Sequence[str], total: int = 0) -> str:
    """The first few texts in quotation marks, and how many more there are."""
    return listed([quoted(text) for text in texts[:5]], total or len(texts))


def quoted(text: str) -> str:
    """Text from a file, made short and safe to print on one line."""
    shown = "".join(letter if letter.isprintable() else " " for letter in text[:_MOST_QUOTED])
    return f'"{shown.strip()}{"…" if len(text) > _MOST_QUOTED else ""}"'
