"""All that is known of how one file is written: by its declaration, or else by its titles."""

from collections import Counter
from collections.abc import Collection, Iterable
from dataclasses import dataclass, replace

from engine.readers.formats.declaration import Export
from engine.readers.formats.exports import GUESSED, recognise
from engine.readers.formats.platforms import NOBODY, UNKNOWN, Platform, platform_of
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

    @property
    def nobody(self) -> tuple[str, ...]:
        return () if self.is_first else (*NOBODY, *self.platform.nobody)

    def as_shown_by(self, columns: Iterable[list[str]]) -> "Conventions":
        """An unknown export is from the platform of nearly all of a column's addresses or ids."""
        for values in columns if self.platform is UNKNOWN else ():
            for platform, count in Counter(map(platform_of, values)).most_common(1):
                if platform is not UNKNOWN and count > 0.9 * len(values):
                    return replace(self, platform=platform)
        return self
