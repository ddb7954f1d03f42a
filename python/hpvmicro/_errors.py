"""What the package raises and warns with."""


class Error(Exception):
    """The base of the package's errors."""

    __module__ = "hpvmicro"


class InputError(Error, ValueError):
    """Bad input, refused before any work started: the program's exit status 2."""

    __module__ = "hpvmicro"


class RunError(Error, RuntimeError):
    """Any other failure, such as a full disk. The finished runs are kept."""

    __module__ = "hpvmicro"


class StudyWarning(UserWarning):
    """One of the program's warnings or cautions about the results."""

    __module__ = "hpvmicro"
