"""`fire1d materials` and `fire1d fires`."""

from __future__ import annotations

import tomllib
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import click

from fire1d.errors import InputError, shown

_name = click.argument("name", required=False)
_set = click.option("--set", "settings", multiple=True, metavar="KEY=VALUE", help="Give an argument. Repeat for more.")
_plot = click.option("--plot", metavar="FILE", help="Draw it, or all of them, to a .png, .svg or .pdf file.")


@click.command()
@_name
@_set
@_plot
def materials(name: str | None, settings: Sequence[str], plot: str | None) -> None:
    """List the named materials, or describe the one called NAME."""
    from fire1d.workflows.library import show_materials

    click.echo(show_materials(name, _arguments(settings), plot))


@click.command()
@_name
@_set
@_plot
@click.option("--duration", default="180 min", show_default=True, help="How much of a fire to tabulate and draw.")
def fires(name: str | None, settings: Sequence[str], plot: str | None, duration: str) -> None:
    """List the named fires, or describe the one called NAME."""
    from fire1d.laws.fields import DURATION
    from fire1d.workflows.library import show_fires

    click.echo(show_fires(name, _arguments(settings), plot, DURATION.number(duration, "--duration")))


def _arguments(settings: Sequence[str]) -> dict[str, Any]:
    arguments: dict[str, Any] = {}
    for setting in settings:
        key, equals, text = (part.strip() for part in setting.partition("="))
        if not equals or key in ("", "name"):
            raise InputError("--set", f"got {shown(setting)}; give an argument and its value, as KEY=VALUE")
        if key in arguments:
            raise InputError("--set", f"got {key} twice; give it once")
        arguments[key] = _value(text)
    return arguments


def _value(text: str) -> Any:
    """The value as a case file would read it, except that text needs no quotes, and .5 no zero."""
    with suppress(ValueError, RecursionError):
        return tomllib.loads(f"value = {text}")["value"]
    with suppress(ValueError):
        return float(text)
    return text
