"""The package's exceptions, one for each status of the library, and its warning."""


class Error(Exception):
    """Any failure of pktsync."""


class ViolationError(Error):
    """A file or a table under `verify` breaks the model."""


class InputError(Error, ValueError):
    """Bad usage or input, or a limit."""


class ArgumentError(InputError, TypeError):
    """An unknown keyword, or an argument of the wrong type."""


class FailureError(Error, RuntimeError):
    """A failure of input or output, memory or a solver."""


class LibraryError(Error, OSError):
    """libpktsync cannot be loaded."""


class PktsyncWarning(UserWarning):
    """A warning of the library."""
