"""Lists, a page at a time."""

from typing import Any

from django.db.models import QuerySet
from django.http import HttpRequest
from ninja import Schema
from ninja.pagination import PaginationBase
from pydantic import Field


class Pages(PaginationBase):
    class Input(Schema):
        limit: int = Field(50, ge=1, le=200, description="The most items to give.")
        offset: int = Field(0, ge=0, lt=2**31, description="How many items to pass over.")

    class Output(Schema):
        items: list[Any]
        count: int = Field(description="Of all pages together.")
        next: str | None = Field(description="The path and query of the next page, if any.")

    def paginate_queryset(
        self, queryset: QuerySet[Any], pagination: Input, request: HttpRequest, **params: Any
    ) -> dict[str, Any]:
        count, end = queryset.count(), pagination.offset + pagination.limit
        query = request.GET.copy()
        query["offset"] = str(end)
        return {
            "items": queryset[pagination.offset : end],
            "count": count,
            "next": f"{request.path}?{query.urlencode()}" if end < count else None,
        }
