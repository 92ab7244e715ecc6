"""The exceptions and the warning of the package."""


class Error(Exception):
    """Base of all that Meniscus raises. The message names the quantity, its value and the way out."""


class InputError(Error, ValueError):
    """A value, or the content of a file, cannot be used. The call has changed nothing."""


class MeasurementError(InputError):
    """The flow lacks what a measurement needs, such as a drop."""


class DivergenceError(Error, ArithmeticError):
    """The fields of a run have left the physical range."""


class FileError(Error, OSError):
    """A file could not be read or written."""


class FlowWarning(UserWarning):
    """A value is legal but risky, such as a speed near that of sound on the lattice."""
