"""All that is known of how one file is written: by its declaration, or else by its titles."""

from collections import Counter
from collections.abc import Collection, Iterable
from dataclasses import dataclass, replace

from engine.readers.formats.declaration import Export
from engine.readers.formats.exports import GUESSED, recognise
from engine.readers.formats.platforms import UNKNOWN, Platform, post_at
from engine.readers.formats.titles import roles_of
from engine.readers.options import FIRST_EDITION

DECLARED = -1
"""The rank of a title that a declaration gives."""


@dataclass(frozen=True)
class Conventions:
    edition: int
    export: Export = GUESSED
    platform: Platform = UNKNOWN

    @classmethod
    def of(cls, names: Collection[str], edition: int) -> "Conventions":
        export = recognise(names)
        return cls(edition, GUESSED if edition == FIRST_EDITION else export, export.platform)

    @property
    def is_first(self) -> bool:
        """The first edition has no declarations, threads, placeholders or checks of values."""
        return self.edition == FIRST_EDITION

    def roles_of(self, name: str) -> dict[str, int]:
        declared = {role: DECLARED for role in self.export.roles if self.export.holds(role, name)}
        return roles_of(name, self.edition) | declared

    def with_addresses(self, addresses: Iterable[str]) -> "Conventions":
        """An unknown export is from the platform that nearly all its posts' addresses are on."""
        found = Counter(post_at(address)[0] for address in addresses)
        platform, count = (found.most_common(1) or [(UNKNOWN, 0)])[0]
        is_shown = self.platform is UNKNOWN and count > 0.9 * found.total()
        return replace(self, platform=platform) if is_shown else self
