"""The flags of a command, made from the options that it takes."""

from collections.abc import Callable
from inspect import Parameter, signature
from typing import Annotated, Any, TypeVar

import typer

from ..options import Group, Option, Options, declared

Command = TypeVar("Command", bound=Callable[..., None])


def with_flags(
    *wanted: type[Group] | str, switches_default_to: bool | None = None
) -> Callable[[Command], Command]:
    """Give a command a flag for each of these options, or groups of them. They arrive in its `**flags`."""
    every = declared(Options)
    names = [name for each in wanted for name in ([each] if isinstance(each, str) else declared(each))]
    flags = [
        _parameter(name, every[name], switches_default_to) for name in names if every[name].kind.flag_type
    ]

    def decorate(command: Command) -> Command:
        own = [
            each for each in signature(command).parameters.values() if each.kind is not Parameter.VAR_KEYWORD
        ]
        command.__signature__ = signature(command).replace(parameters=[*own, *flags])  # type: ignore[attr-defined]
        return command

    return decorate


def given(flags: dict[str, Any]) -> dict[str, Any]:
    return {
        name: value for name, value in flags.items() if not (value is None or value is False or value == [])
    }


def _parameter(name: str, option: Option, switch_default: bool | None) -> Parameter:
    spellings = option.flags or [f"--{name.replace('_', '-')}"]
    described = typer.Option(*spellings, metavar=option.kind.metavar, help=option.help)
    default = switch_default if option.kind.flag_type is bool else None
    annotation: Any = Annotated[option.kind.flag_type | None, described]
    return Parameter(name, Parameter.KEYWORD_ONLY, default=default, annotation=annotation)
