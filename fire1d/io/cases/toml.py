"""Read a TOML file as people save it, and say what is wrong with it in their terms."""

from __future__ import annotations

import re
import tomllib
from pathlib import Path
from typing import Any

from fire1d import limits
from fire1d.errors import InputError, shown
from fire1d.io.text import read_text

# The first pattern that the faulty line matches gives the remedy.
_REMEDIES = (
    (r"[“”‘’„]", "use straight quotes"),
    (r'"[^"]*\\', "write a path with / or in single quotes"),
    (r"=\s*[-+]?\d+,\d", "write a decimal point"),
    (r"=\s*[-+]?\.\d|\d\.(?!\d)", "put a digit on both sides of a decimal point"),
    (r"=\s*[-+]?[\d.]+(?![eE][-+]?\d)\s*[^\W\d_]", 'put a number with a unit in quotes, as in "20 mm"'),
    (r"=\s*(?!true|false|inf|nan)[^\W\d]", "put text in quotes, and write true and false in lower case"),
)


def read_toml(path: Path) -> dict[str, Any]:
    """The file's keys."""
    # A no-break space comes with text that is pasted from a web page or a word processor.
    text = read_text(path, limit=limits.CASE_BYTES).replace("\u00a0", " ")
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        raise _explained(path, text, str(error)) from None
    except (RecursionError, ValueError):
        raise InputError(str(path), "has brackets nested too deeply, or a number that is too long; mend it") from None


def read_versioned(path: Path, known: int) -> dict[str, Any]:
    """The keys of a file whose `version`, if it states one, must be the known one."""
    document = read_toml(path)
    version = document.get("version", known)
    if type(version) is not int or version != known:
        raise InputError("version", f"got {shown(version)}; this fire1d reads version {known}, so upgrade or mend it")
    return document


def _explained(path: Path, text: str, message: str) -> InputError:
    found = re.search(r"\(at line (\d+), column \d+\)", message)
    if found is None:
        return InputError(str(path), f"is not valid TOML: {message}; close every bracket and quote")
    line = text.split("\n")[int(found[1]) - 1].strip()
    remedy = next((remedy for pattern, remedy in _REMEDIES if re.search(pattern, line[:500])), "write key = value")
    if message.startswith("Cannot"):
        remedy = "give each key and each [table] once; a layer starts with [[layers]]"
    problem = message[: found.start()].strip()
    return InputError(f"{path}, line {found[1]}", f"got {shown(line)}, which is not valid TOML ({problem}); {remedy}")
