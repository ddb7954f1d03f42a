"""Python's values as the program reads them: JSON for a study, and text for a flag."""

import json
import math
import numbers
import os
from collections.abc import Mapping
from decimal import Decimal

import numpy as np

from ._errors import InputError

# No shell is there to expand a ~ in these.
PATH_KEYS = ("country", "countries", "cache")


def path_text(path: str | os.PathLike[str]) -> str:
    return os.path.expanduser(os.fsdecode(path))


def to_json(value: object, place: str, key: str = "") -> str:
    """Unlike json.dumps, this takes numpy's values, and says where one is wrong."""
    value = _plain(value)
    if isinstance(value, Mapping):
        pairs = [(_text(name, place), item) for name, item in value.items()]
        members = (
            f"{json.dumps(name)}:{to_json(item, f'{place} > {name}', name)}"
            for name, item in pairs
        )
        return "{" + ",".join(members) + "}"
    if isinstance(value, list):
        items = (
            to_json(item, f"{place}, entry {i}", key) for i, item in enumerate(value, 1)
        )
        return "[" + ",".join(items) + "]"
    # The program reads a value by its key, and not by its quotes.
    return "null" if value is None else json.dumps(_text(value, place, key))


def to_flags(options: Mapping[str, object]) -> list[str]:
    flags = []
    for name, given in options.items():
        value = _plain(given)
        if name == "cache" and isinstance(value, bool):
            value = None if value else "off"
        if value is not None:
            items = value if isinstance(value, list) else [value]
            text = ",".join(_text(item, name, name) for item in items)
            flags.append(f"--{name.replace('_', '-')}={text}")
    return flags


def _plain(value: object) -> object:
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    return list(value) if isinstance(value, tuple | range) else value


def _text(value: object, place: str, key: str = "") -> str:
    value = _plain(value)
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, os.PathLike):
        return path_text(value)
    if isinstance(value, str):
        return path_text(value) if key in PATH_KEYS else value
    if isinstance(value, numbers.Integral):
        return str(int(value))
    if isinstance(value, numbers.Real | Decimal):
        if not math.isfinite(value):
            raise InputError(f"{place}: expected a finite number, found {value}")
        return repr(float(value)).removesuffix(".0")
    # A pandas Series could mean its values alone, or a map from its index.
    hint = "; use its to_dict() or to_list()" if hasattr(value, "to_dict") else ""
    raise InputError(
        f"{place}: cannot use a value of type {type(value).__name__}{hint}"
    )
