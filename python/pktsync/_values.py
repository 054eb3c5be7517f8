"""Python's values as the text that a file or a command line would hold.

numpy and pandas are recognised by their behaviour, so that neither is imported.
"""

from __future__ import annotations

import datetime
import numbers
import os
from collections.abc import Iterable
from typing import Any


def is_path(value: object) -> bool:
    return isinstance(value, (str, bytes, os.PathLike))


def is_boolean(value: object) -> bool:
    return type(value).__name__ in ("bool", "bool_")


def is_number(value: object) -> bool:
    return isinstance(value, numbers.Number)


def is_missing(value: Any) -> bool:
    return (value is None or type(value).__name__ in ("NAType", "NaTType")
            or is_number(value) and bool(value != value))


def is_collection(value: object) -> bool:
    return isinstance(value, Iterable) and not is_path(value) and getattr(value, "ndim", 1) > 0


def is_frame(value: object) -> bool:
    return hasattr(value, "itertuples")


def text_of(value: Any) -> str:
    """A whole number has no point, since pandas and 1e9 make floats of counts and of nodes."""
    if type(value) in (str, int):
        return str(value)
    if is_path(value):
        return os.fsdecode(value)
    if is_boolean(value):
        return "true" if value else "false"
    if isinstance(value, datetime.timedelta):
        microseconds = value // datetime.timedelta(microseconds=1)
        return f"{microseconds * 1000 + getattr(value, 'nanoseconds', 0)}ns"
    if isinstance(value, tuple):
        return "(" + ", ".join(map(text_of, value)) + ")"
    if is_number(value) and abs(value) < 2 ** 64 and value == int(value):
        return str(int(value))
    return repr(float(value)) if isinstance(value, numbers.Rational) else str(value)
