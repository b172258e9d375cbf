"""The options of the planning commands, made from the declarations in `Request`."""

import sys
from argparse import ArgumentParser, ArgumentTypeError, _ActionsContainer
from collections.abc import Callable
from pathlib import Path
from typing import Any

from engine.facade.basics import InputError
from engine.facade.questions import SETTINGS, Role, as_typed, settings_for, why_doubtful

_GROUPS = {
    "model": ["model", "horizon", "steps", "threads", "memory", "random_seed"],
    "result": ["delta", "explain"],
    "method": ["algorithm", "epsilon", "prove"],
}
"""Where `--help` shows them. A setting that is not placed joins "model", in every command."""
_WITH_THE_INPUT = ["probabilities"]


def add_plan_options(parser: ArgumentParser) -> None:
    """Add the settings of the aim, the lists of accounts and the filters."""
    group = parser.add_argument_group("plan")
    for name in settings_for(Role.AIM):
        add_setting(parser if name == "k" else group, name)
    add_limit_options(group)


def add_limit_options(group: _ActionsContainer) -> None:
    """Add the lists of accounts and the filters."""
    add = group.add_argument
    add("--include", type=Path, metavar="FILE", help="accounts that must be on the list")
    add("--exclude", type=Path, metavar="FILE", help="accounts that must not be")
    add("--candidates", type=Path, metavar="FILE", help="choose only among these")
    add(
        "--where",
        action="append",
        metavar="FILTER",
        help='choose only accounts that pass a test on a column, such as "followers >= 5K", '
        '"country = Spain" or "email is not empty"; may be repeated',
    )


def add_setting_groups(parser: ArgumentParser, *titles: str) -> None:
    """Add the groups of settings that have these `titles`: "model", "result" or "method"."""
    placed = set(_WITH_THE_INPUT).union(settings_for(Role.AIM), *_GROUPS.values())
    unplaced = [name for name in SETTINGS if name not in placed]
    for title in titles:
        group = parser.add_argument_group(title)
        for name in _GROUPS[title] + (unplaced if title == "model" else []):
            add_setting(group, name)


def typed(read: Callable[[str], Any], is_real: bool = False) -> Callable[[str], Any]:
    """An option's `type`, whose refusals keep their own words.

    Scripts may pass any real number to an option that `is_real`, so 3.000 gets only a warning.
    """

    def convert(text: str) -> Any:
        is_decimal = is_real and text.replace(".", "", 1).isdecimal()
        try:
            value = read(as_typed(float(text)) if is_decimal and why_doubtful(text) else text)
        except InputError as error:
            raise ArgumentTypeError(str(error)) from error
        if text.replace(".", "", 1).isdecimal() and (why := why_doubtful(text)):
            print(f"Warning: {why} It was read as a decimal.", file=sys.stderr)
        return value

    return convert


def add_setting(group: _ActionsContainer, name: str) -> None:
    """Add to a parser, or to one of its groups, the option for the setting of this `name`."""
    setting = SETTINGS[name]
    flag = f"-{name}" if len(name) == 1 else f"--{name.replace('_', '-')}"
    said = setting.cli_help.format(default=setting.default) if setting.cli_help else setting.help
    options: dict[str, Any] = {"default": setting.default, "help": said.replace("%", "%%")}
    if setting.type is bool and setting.default:
        flag, options = f"--no-{flag[2:]}", options | {"action": "store_false", "dest": name}
    elif setting.type is bool:
        options |= {"action": "store_true"}
    elif setting.choices:
        options |= {"choices": setting.choices, "type": str.lower}
    else:
        read = setting.given if setting.type is str else setting.read
        options |= {"type": typed(read, setting.type is float), "metavar": setting.metavar}
    group.add_argument(flag, **options)
