"""Who entered, left and stayed between two lists."""

from dataclasses import dataclass

from django.core.paginator import Page, Paginator
from django.http import QueryDict

from engine.facade.results import Result
from webapp.results.table import shown

ROWS_A_PAGE = 25


@dataclass(frozen=True)
class Member:
    name: str
    before: int | None
    after: int | None

    @property
    def move(self) -> str:
        places = (self.before or 0) - (self.after or 0)
        return f"{'Up' if places > 0 else 'Down'} {abs(places):,}" if places else "–"


@dataclass(frozen=True)
class Group:
    name: str
    """Also the query parameter that holds its page."""
    page: Page
    rows: list[Member]
    previous: str
    next: str
    """The query strings of the pages on either side, where there are any."""


def groups(first: Result, second: Result, query: QueryDict) -> list[Group]:
    """One page of each group, best rank first."""
    before, after = ({seed: n for n, seed in enumerate(r.seeds, 1)} for r in (first, second))

    def group(name: str, accounts: list[str], named_by: Result) -> Group:
        page = Paginator(accounts, ROWS_A_PAGE).get_page(query.get(name))
        rows = [Member(shown(named_by, each), before.get(each), after.get(each)) for each in page]
        previous = _turned(query, name, page.number - 1) if page.has_previous() else ""
        following = _turned(query, name, page.number + 1) if page.has_next() else ""
        return Group(name, page, rows, previous, following)

    return [
        group("entered", [seed for seed in after if seed not in before], second),
        group("left", [seed for seed in before if seed not in after], first),
        group("stayed", [seed for seed in after if seed in before], second),
    ]


def _turned(query: QueryDict, name: str, number: int) -> str:
    turned = query.copy()
    turned[name] = str(number)
    return f"?{turned.urlencode()}"
