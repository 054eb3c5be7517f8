"""Finding libpktsync, and the declarations of pktsync.h."""

from __future__ import annotations

import ctypes
import functools
import os
import sys
from ctypes import POINTER, c_char_p, c_double, c_int, c_int64, c_size_t, c_uint32, c_void_p
from typing import Any

from ._errors import LibraryError

OK, VIOLATION, BAD_INPUT = range(3)
FLAG, VALUE, FILE, VALUES, AXIS = range(5)
BOOLEAN, INTEGER, REAL, STRING = range(2, 6)

WarningCallback = ctypes.CFUNCTYPE(c_int, c_void_p, c_char_p)
ReportCallback = ctypes.CFUNCTYPE(c_int, c_void_p, c_void_p)


class OptionStruct(ctypes.Structure):
    _fields_ = [("name", c_char_p), ("kind", c_int), ("placeholder", c_char_p),
                ("help", c_char_p), ("topic", c_char_p)]


# Each function's result, and then its parameters.
SIGNATURES: dict[str, list[Any]] = {
    "new": [c_void_p, c_char_p],
    "free": [None, c_void_p],
    "error": [c_char_p, c_void_p],
    "add_input": [c_int, c_void_p, c_char_p],
    "add_network": [c_int, c_void_p, c_size_t, c_size_t, POINTER(c_uint32), POINTER(c_uint32)],
    "add_node_attribute": [c_int, c_void_p, c_char_p, POINTER(c_char_p)],
    "add_link_attribute": [c_int, c_void_p, c_char_p, POINTER(c_char_p)],
    "add_traffic": [c_int, c_void_p, c_size_t, POINTER(c_uint32), POINTER(c_uint32),
                    POINTER(c_double)],
    "set": [c_int, c_void_p, c_char_p, c_char_p],
    "option_at": [POINTER(OptionStruct), c_void_p, c_size_t],
    "is_sweep": [c_int, c_void_p],
    "writes_standard_output": [c_int, c_void_p],
    "on_warning": [None, c_void_p, WarningCallback, c_void_p],
    "on_log": [None, c_void_p, WarningCallback, c_void_p],
    "on_report": [None, c_void_p, ReportCallback, c_void_p],
    "solve": [c_int, c_void_p],
    "cancel": [None, c_void_p],
    "result": [c_void_p, c_void_p],
    "report_text": [c_char_p, c_void_p],
    "report_key": [c_char_p, c_void_p, c_size_t],
    "report_type": [c_int, c_void_p, c_char_p],
    "report_integer": [c_int64, c_void_p, c_char_p],
    "report_real": [c_double, c_void_p, c_char_p],
    "report_string": [c_char_p, c_void_p, c_char_p],
}

ADVICE = ("In pktsync's source folder, run `./configure && make && sudo make install && sudo "
          "ldconfig`; in a clone, run `autoreconf -i` first. Or add the library's folder to "
          "LD_LIBRARY_PATH before Python starts, or name its file, such as "
          "build/.libs/libpktsync.so, in PKTSYNC_LIBRARY.")


@functools.lru_cache(maxsize=None)
def library() -> ctypes.CDLL:
    """Loads the library at its first use, so that the package's help can be read without it."""
    usual = "libpktsync.0.dylib" if sys.platform == "darwin" else "libpktsync.so.0"
    named = os.environ.get("PKTSYNC_LIBRARY")
    try:
        loaded = ctypes.CDLL(os.path.abspath(named) if named else usual)
        for name, (result, *parameters) in SIGNATURES.items():
            function = getattr(loaded, "pktsync_" + name)
            function.restype, function.argtypes = result, parameters
    except (OSError, AttributeError) as error:
        origin = " from PKTSYNC_LIBRARY" if named else ""
        raise LibraryError(f"cannot load libpktsync{origin}: {error}. {ADVICE}") from None
    return loaded
