"""Keywords, as users write them."""

from collections.abc import Sequence
from dataclasses import dataclass

from engine.network.accounts import fold
from engine.readers.keywords.folding import normalise
from engine.utils.errors import InputError


@dataclass(frozen=True)
class Keyword:
    """A word or phrase as the user wrote it: `#tag`, `prefix*` and `-excluded` included."""

    text: str
    weight: float = 1.0
    topic: str = ""

    def __post_init__(self) -> None:
        if not self.letters.strip("#@-*\"' "):
            raise InputError(f'"{self.text}" has no word in it. Complete or remove it.')
        if "*" in self.letters:
            raise InputError(
                f'"{self.text[:60]}" has a * that is not at its end. '
                'Use it only to end a prefix, as in "vaccin*".'
            )

    def __str__(self) -> str:
        return self.text

    @property
    def excludes(self) -> bool:
        return self.key.startswith("-")

    @property
    def is_prefix(self) -> bool:
        return self.key.endswith("*")

    @property
    def key(self) -> str:
        """Equal for all spellings of one keyword."""
        return normalise(self.text)

    @property
    def letters(self) -> str:
        """What is looked for in a post."""
        return self.key.removeprefix("-").removesuffix("*").strip()


def topics_of(keywords: Sequence[Keyword]) -> dict[str, list[Keyword]]:
    """Each topic's keywords. Those of no topic are under "", and exclusions of none go to all."""
    shared = [keyword for keyword in keywords if keyword.excludes and not keyword.topic]
    names: dict[str, str] = {}
    topics: dict[str, list[Keyword]] = {}
    for keyword in keywords:
        if keyword.topic or not keyword.excludes:
            name = names.setdefault(fold(keyword.topic), keyword.topic)
            topics.setdefault(name, []).append(keyword)
    return {name: own + shared for name, own in topics.items()}
