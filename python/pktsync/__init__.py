"""Packet schedules, job shops and job placement, with proven lower bounds.

>>> import pktsync
>>> pktsync.run("ring:4", {(0, 2): 10}).makespan
6

Each function is a command of pktsync(1), and its keywords are that command's options.
"""

from ._commands import options, place, route, run, shop, sweep, verify
from ._errors import (ArgumentError, Error, FailureError, InputError, LibraryError, PktsyncWarning,
                      ViolationError)
from ._reports import Report, Sweep

__version__ = "0.2.0"
__all__ = ["run", "route", "sweep", "verify", "shop", "place", "options", "Report", "Sweep",
           "Error", "ArgumentError", "FailureError", "InputError", "LibraryError",
           "ViolationError", "PktsyncWarning"]

# Tracebacks and help show the public names.
for _name in __all__:
    globals()[_name].__module__ = __name__
