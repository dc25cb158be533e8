"""The examples that come with fire1d."""

from __future__ import annotations

import re
from pathlib import Path

from fire1d.errors import InputError, argument, shown, suggest

_FOLDER = Path(__file__).parents[1] / "examples"
_KINDS = {".py": " (Python)", ".ipynb": " (Jupyter)"}


def _examples() -> dict[str, Path]:
    patterns = ("*.toml", "[a-z]*.py", "laws/[a-z]*.py", "*.ipynb")
    return {file.stem: file for pattern in patterns for file in sorted(_FOLDER.glob(pattern))}


def _title(file: Path) -> str:
    found = re.search(r'^(?:title = "|"""| +"# )([^"\\\n]*)', file.read_text(encoding="utf-8"), re.MULTILINE)
    return found[1] if found else ""


def list_examples() -> str:
    """A line for each, with its name and its title."""
    examples = _examples()
    width = max(map(len, examples))
    return "\n".join(f"{name:{width}}  {_title(file)}{_KINDS.get(file.suffix, '')}" for name, file in examples.items())


def write_example(name: str, destination: str | None = None, *, force: bool = False) -> str:
    """Copy one, with its data, to a file or into a folder. Returns what was written, and how to run it."""
    from fire1d.io.cases.fit import is_fit_file
    from fire1d.io.output import atomic, check_outputs

    examples = _examples()
    if Path(name).stem not in examples:
        raise InputError("example", f"got {shown(name)}; {suggest(name, examples)}")
    source, target = examples[Path(name).stem], Path(destination or ".")
    if target.is_dir() or (destination or "").endswith(("/", "\\")):
        target /= source.name
    named = re.findall(r'file = "([^"]+)"', source.read_text(encoding="utf-8"))
    copies = {target: source, **{target.parent / data: _FOLDER / data for data in named}}
    check_outputs(copies, copies.values())
    for copy, original in copies.items():
        if copy.is_file() and not force and copy.read_bytes() != original.read_bytes():
            remedy = f"name another file, or add {argument('force', 'True')}"
            raise InputError(str(copy), f"is already there, with other content; {remedy}")
    for copy, original in copies.items():
        with atomic(copy) as temporary:
            temporary.write_bytes(original.read_bytes())
    command = {".py": "python", ".ipynb": "jupyter lab"}.get(source.suffix)
    command = f"{command or ('fire1d fit' if is_fit_file(source) else 'fire1d run')} {target}"
    if own := re.search(r"^# (fire1d .*)", source.read_text(encoding="utf-8"), re.MULTILINE):
        command = own[1].replace(source.name, str(target))
    return f"Wrote {', '.join(map(str, copies))}. Try: {command}"
