"""The input options that the file commands share, and the reading of the files they name."""

from argparse import ArgumentParser
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from engine import readers
from engine.audience import WEIGHTINGS, Audience, Interest, audience_of, match_posts
from engine.errors import InputError
from engine.probabilities import Rule
from engine.progress import Progress


def add_input_options(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("input").add_argument
    add(
        "--direction",
        choices=readers.DIRECTIONS,
        default="auto",
        help="forward: the first column influences the second (default: what the file declares)",
    )
    add(
        "--probabilities",
        metavar="RULE",
        default="in-degree",
        help="in-degree (default), strength, file or constant:P",
    )
    add("--posts", type=Path, metavar="FILE", help="posts, each with its author")
    add("--keywords", type=Path, metavar="FILE", help="the topic to look for in the posts")
    add(
        "--weighting",
        choices=WEIGHTINGS,
        default="mentions",
        help="weigh an author by their number of matches (default), or as 1",
    )
    add("--weights", type=Path, metavar="FILE", help="a weight per account, in place of posts")
    add("--skip-bad-rows", action="store_true", help="report unreadable rows and carry on")


@dataclass
class Inputs:
    """What the files held. A part is None if no file was given for it."""

    reading: readers.NetworkReading | None = None
    posts: readers.PostsSummary | Interest | None = None
    weights: readers.Weights | None = None
    audience: Audience | None = None
    notes: list[str] = field(default_factory=list)


def read_inputs(options: dict[str, Any], progress: Progress) -> Inputs:
    rule, skip = Rule.parse(options["probabilities"]), options["skip_bad_rows"]
    if options["weights"] and (options["posts"] or options["keywords"]):
        raise InputError("Give either --weights, or --posts with --keywords, but not both.")
    if options["keywords"] and not options["posts"]:
        raise InputError("--keywords needs --posts, the file in which to look for them.")

    inputs = Inputs()

    def read(option: str, reader: Any, *arguments: Any) -> Any:
        """Call a reader on an option's file, putting the file's name before its messages."""
        path = options[option]
        try:
            value = reader(path, *arguments)
        except InputError as error:
            raise InputError(f"{path}: {error}") from error
        inputs.notes += [f"{path.name}: {note}" for note in getattr(value, "notes", [])]
        return value

    def scan(path: Path, keywords: list[readers.Keyword] | None) -> readers.PostsSummary | Interest:
        posts = readers.read_posts(path, readers.PostsOptions(skip_bad_rows=skip), progress)
        if keywords is None:
            return readers.summarise_posts(posts)
        return match_posts(posts, keywords, options["weighting"], progress)

    keywords = read("keywords", readers.read_keywords) if options["keywords"] else None
    if options["network"]:
        how = readers.NetworkOptions(
            direction=options["direction"], values=rule.values, skip_bad_rows=skip
        )
        inputs.reading = read("network", readers.read_network, how, progress)
    if options["posts"]:
        inputs.posts = read("posts", scan, keywords)
    if options["weights"]:
        inputs.weights = read("weights", readers.read_weights, skip)

    topic = inputs.posts if isinstance(inputs.posts, Interest) else inputs.weights
    if inputs.reading and topic:
        inputs.audience = audience_of(inputs.reading.network.accounts, topic)
        inputs.notes += inputs.audience.notes
    return inputs
