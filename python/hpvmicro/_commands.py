"""run and open, as calls of the program's run and export."""

import inspect
import json
import os
import tempfile
import warnings
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, SupportsFloat

from . import _program
from ._errors import InputError, StudyWarning
from ._results import EXPORTED, Results
from ._values import path_text, to_flags, to_json

StrPath = str | os.PathLike[str]


def run(
    study: Mapping[str, Any] | StrPath,
    out: StrPath,
    **options: SupportsFloat | StrPath | Sequence[StrPath] | None,
) -> Results:
    """Simulate a study into a folder, and return what `open` does for it.

    The same call again does only the runs that are missing. An interrupt stops the
    program, and keeps the finished runs.

    Args:
        study: The path of a study file or a manifest, or a dict with a study's keys.
            A range is a list of its members: write a span of ages as "30-49".
        out: A folder that is new, empty, or holds this same study.
        options: The flags of `hpvmicro run`, with _ for -: sets=2, burn_in=80,
            workers=4, extend=True, report=True, quiet=True. None leaves one out.

    Raises:
        InputError: The study, an option or the folder was refused.
        RunError: The program failed.
    """
    if isinstance(study, Mapping):
        source, stdin = "-", to_json(study, "study")
    else:
        source, stdin = _path(study, "study", "a dict or a path"), ""
        if source == "-":
            source = os.path.join(os.curdir, source)
    out, told = _path(out, "out"), _Warnings()
    arguments = [*to_flags(options), f"--out={out}", "--", source]
    _program.call("run", arguments, told.add, stdin)
    return _export(out, [], None, told)


def open(
    dir: StrPath,
    *,
    comparator: str | None = None,
    discount: float | str | None = None,
    discount_health: float | str | None = None,
    economics: Mapping[str, Any] | StrPath | None = None,
    standard: str | None = None,
    counted: bool = False,
) -> Results:
    """Read the folder of a study, finished or not. Nothing is written there.

    Args:
        dir: A folder that `run` or `hpvmicro run` wrote, in any release.
        comparator: The scenario to compare with, in place of the first.
        discount: A yearly rate, such as 0.05 or "5%".
        discount_health: The same, for health alone.
        economics: Other prices, costs, weights or rates: a dict, or a file's path.
        standard: The name of the standard population for rates.
        counted: Use the cancers and deaths that were counted, and not their estimates.

    Raises:
        InputError: The folder or an option was refused.
        RunError: The program failed.
    """
    view = {
        "comparator": comparator,
        "discount": discount,
        "discount_health": discount_health,
        "standard": standard,
        "counted": counted,
    }
    return _export(_path(dir, "dir"), to_flags(view), economics, _Warnings())


class _Warnings(list[str]):
    def add(self, text: str) -> None:
        if text not in self:
            self.append(text)
            _warn(text)


def _export(
    dir: str,
    flags: list[str],
    economics: Mapping[str, Any] | StrPath | None,
    told: _Warnings,
) -> Results:
    with tempfile.TemporaryDirectory(prefix="hpvmicro-") as scratch:
        prices = Path(scratch, "economics")

        def plain(message: str) -> str:
            return message.replace(f"{prices}:1", "economics")

        if isinstance(economics, Mapping):
            prices.write_text(to_json(economics, "economics"), encoding="utf-8")
            flags.append(f"--economics={prices}")
        elif economics is not None:
            path = _path(economics, "economics", "a dict or a path")
            flags.append(f"--economics={path}")
        flags += ["--quiet", "--json", "--format=arrow", f"--out={scratch}"]
        arguments = [*flags, f"--tables={','.join(EXPORTED)}", "--", dir]
        try:
            listing = _program.call("export", arguments, lambda w: told.add(plain(w)))
        except InputError as error:
            raise InputError(plain(str(error))) from None
        results = Results(dir, Path(scratch), json.loads(listing), told)
    for caution in results.cautions:
        _warn(caution)
    return results


def _path(value: object, name: str, expected: str = "a path") -> str:
    if not isinstance(value, str | os.PathLike):
        raise InputError(f"{name}: expected {expected}, found {type(value).__name__}")
    if value == "":
        raise InputError(f"{name}: the path is empty")
    return path_text(value)


def _warn(text: str) -> None:
    """Warn at the caller's own line."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(text, StudyWarning, stacklevel=level)
