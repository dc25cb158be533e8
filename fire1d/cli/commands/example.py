"""`fire1d example`."""

from __future__ import annotations

import re
from pathlib import Path

import click

from fire1d.errors import InputError, shown, suggest

_FOLDER = Path(__file__).parents[2] / "examples"


def _examples() -> dict[str, Path]:
    files = [*sorted(_FOLDER.glob("*.toml")), *sorted(_FOLDER.glob("[a-z]*.py"))]
    return {file.stem: file for file in files}


def _title(file: Path) -> str:
    found = re.search(r'^(?:title = "|""")([^"\n]*)', file.read_text(encoding="utf-8"), re.MULTILINE)
    return found[1] if found else ""


@click.command()
@click.argument("name", required=False)
@click.argument("destination", required=False)
@click.option("--force", is_flag=True, help="Replace files that are already there.")
def example(name: str | None, destination: str | None, force: bool) -> None:
    """List the examples, or write the one called NAME, with its data, to DESTINATION (a file or a folder)."""
    examples = _examples()
    if name is None:
        width = max(map(len, examples))
        for known, file in examples.items():
            click.echo(f"{known:{width}}  {_title(file)}{' (Python)' * (file.suffix == '.py')}")
        return
    if Path(name).stem not in examples:
        raise InputError("example", f"got {shown(name)}; {suggest(name, examples)}")
    from fire1d.io.cases.fit import is_fit_file
    from fire1d.io.output import atomic, check_outputs

    source, target = examples[Path(name).stem], Path(destination or ".")
    if target.is_dir() or (destination or "").endswith(("/", "\\")):
        target /= source.name
    named = re.findall(r'file = "([^"]+)"', source.read_text(encoding="utf-8"))
    copies = {target: source, **{target.parent / data: _FOLDER / data for data in named}}
    check_outputs(copies, copies.values())
    for copy, original in copies.items():
        if copy.is_file() and not force and copy.read_bytes() != original.read_bytes():
            raise InputError(str(copy), "is already there, with other content; name another file, or add --force")
    for copy, original in copies.items():
        with atomic(copy) as temporary:
            temporary.write_bytes(original.read_bytes())
    command = "python" if source.suffix == ".py" else "fire1d fit" if is_fit_file(source) else "fire1d run"
    click.echo(f"Wrote {', '.join(map(str, copies))}. Try: {command} {target}")
