"""`fire1d example`."""

from __future__ import annotations

import click


@click.command()
@click.argument("name", required=False)
@click.argument("destination", required=False)
@click.option("--force", is_flag=True, help="Replace files that are already there.")
def example(name: str | None, destination: str | None, force: bool) -> None:
    """List the examples, or write the one called NAME, with its data, to DESTINATION (a file or a folder)."""
    from fire1d.workflows.examples import list_examples, write_example

    click.echo(list_examples() if name is None else write_example(name, destination, force=force))
