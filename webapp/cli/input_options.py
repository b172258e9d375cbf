"""The input options that the file commands share."""

from argparse import ArgumentParser, ArgumentTypeError
from functools import partial
from pathlib import Path

from engine.facade.basics import CURRENCIES
from engine.facade.data import DATE_ORDERS, DIRECTIONS, REACTIONS, SEPARATOR_NAMES, WEIGHTINGS
from engine.facade.questions import typed_number
from webapp.cli.setting_options import add_setting, typed


def add_input_options(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("input")
    add = group.add_argument
    add(
        "--direction",
        choices=DIRECTIONS,
        default="auto",
        help="forward: the first column influences the second (default: what the file declares)",
    )
    add_setting(group, "probabilities")
    add(
        "--reactions",
        type=lambda text: tuple(text.lower().replace(",", " ").split()),
        default=REACTIONS,
        metavar="KINDS",
        help="the kinds to use from a log or posts, such as repost,reply (default: every kind)",
    )
    for flag, end in (("--since", "first"), ("--until", "last")):
        add(flag, default="", metavar="DATE", help=f"the {end} day or time to use of NETWORK")
    add(
        "--join",
        type=Path,
        action="append",
        metavar="FILE",
        help="more posts or comments, which make one network with NETWORK; may be repeated",
    )
    add("--accounts", type=Path, metavar="FILE", help="a table of labels, segments, fees and so on")
    add(
        "--posts",
        type=Path,
        action="append",
        metavar="FILE",
        help="posts, each with its author; may be repeated (default: NETWORK's own text)",
    )
    add("--keywords", type=Path, metavar="FILE", help="the topic to look for in the posts")
    add("--topic", metavar="NAME", help="one of the topics in the keywords (default: all)")
    add(
        "--weighting",
        choices=WEIGHTINGS,
        default="mentions",
        help="weigh an author by their number of matches (default), or as 1",
    )
    add("--weights", type=Path, metavar="FILE", help="a weight per account, in place of posts")
    add("--fees", type=Path, metavar="FILE", help="a fee per account")
    amount = typed(partial(typed_number, money=True), is_real=True)
    add("--default-fee", type=amount, metavar="N", help="the fee of accounts that have none")
    add(
        "--currency",
        type=str.upper,
        choices=CURRENCIES,
        metavar="CODE",
        help="such as EUR (default: as the fees say)",
    )
    add("--skip-bad-rows", action="store_true", help="report unreadable rows and carry on")
    _add_corrections(parser)


def _add_corrections(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("where a file is guessed wrongly").add_argument
    for flag, what in (("--encoding", "such as windows-1251"), ("--sheet", "of a workbook")):
        add(
            flag,
            action="append",
            metavar="[FILE=]NAME",
            help=f"{what}: for NETWORK and the posts, or for the one FILE; may be repeated",
        )
    add("--separator", choices=SEPARATOR_NAMES, help="between the columns of a table of links")
    add(
        "--header",
        choices=("yes", "no"),
        help="whether NETWORK, or else the posts, starts with titles",
    )
    for name in ("source", "target", "value"):
        add(f"--{name}-column", type=_column, metavar="N", help="in a table of links, from 1")
    for name in ("author", "text", "time", "id", "reacts-to"):
        add(
            f"--{name}-column",
            action="append",
            metavar="[FILE=]COLUMN",
            help="a title or a number: in the posts, or else in NETWORK, or in the one FILE",
        )
    add("--kind-column", default="", metavar="COLUMN", help='in a log: a title, a number or "none"')
    add(
        "--date-order",
        type=_date_order,
        action="append",
        metavar="[FILE=]ORDER",
        help="how to read a date such as 01/03/2024: auto, day-first or month-first",
    )


def _date_order(text: str) -> str:
    if text.rpartition("=")[2] not in DATE_ORDERS:
        raise ArgumentTypeError(f'"{text}" is not auto, day-first or month-first')
    return text


def _column(text: str) -> int:
    """Users count from 1, and the readers from 0."""
    if not text.isdecimal() or int(text) < 1:
        raise ArgumentTypeError(f'"{text}" is not the number of a column, counted from 1')
    return int(text) - 1
