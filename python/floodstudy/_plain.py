"""From a caller's arguments to what JSON and a study can hold."""

from __future__ import annotations

import math
import os
from collections.abc import Iterable, Mapping
from typing import Any

from ._errors import InputError

# A float holds every whole number up to this.
LARGEST_WHOLE = 2**53


def plain(value: Any, key: str = "") -> Any:
    """With dictionaries, lists and Python's own numbers for arrays and the like. A key that is None is left out."""
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if isinstance(value, Mapping):
        return {str(name): plain(inner, str(name)) for name, inner in value.items() if inner is not None}
    if hasattr(value, "to_pylist"):
        return plain(value.to_pylist(), key)
    if hasattr(value, "columns") and hasattr(value, "to_dict"):
        # A frame, of `floods` say, is a list of tables. Its gaps, which differ from themselves, are keys left out.
        rows = value.to_dicts() if hasattr(value, "to_dicts") else value.to_dict("records")
        return plain([{name: cell for name, cell in row.items() if cell == cell} for row in rows])  # noqa: PLR0124
    if hasattr(value, "tolist"):
        return plain(value.tolist(), key)
    if hasattr(value, "dims") and hasattr(value, "to_numpy"):
        return plain(value.to_numpy(), key)
    if isinstance(value, Iterable) and not isinstance(value, (str, bytes)):
        return [plain(inner, key) for inner in value]
    if isinstance(value, float) and math.isfinite(value):
        # A year from a frame is often a float, and a whole number is accepted wherever a float is.
        return int(value) if value.is_integer() and abs(value) < LARGEST_WHOLE else value
    if isinstance(value, (str, int)):
        return value
    raise InputError(f"`{key}` holds {value!r}, which a study cannot. Give finite numbers, text, lists and dictionaries")
