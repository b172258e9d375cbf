"""Results of any length and with any names, without the wait of computing them."""

from dataclasses import replace

from engine.planning.result import Point, Result


def with_seeds(run, seeds, **changes):
    """The first account reaches 100, and reach grows with the square root of k."""
    curve = [
        Point(k, *(share * k**0.5 for share in (100, 99, 101, 105)))
        for k in range(1, len(seeds) + 1)
    ]
    fields = {"seeds": seeds, "curve": curve, "audience": 50_000, "ceiling": curve[-1].ceiling}
    fields["heads"] = None  # which then follow from the curve
    run.result = replace(Result.from_dict(run.result), **fields | changes).to_dict()
    run.result["explanation"]["roles"] = run.result["explanation"]["roles"][:1] * len(seeds)
    run.save()
    return run


def numbered(count):
    return [f"n{k}" for k in range(1, count + 1)]
