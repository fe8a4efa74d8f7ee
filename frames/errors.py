"""The error that this package raises for bad input."""


class FrameError(ValueError):
    """A frame that cannot be built or cannot stand. The message names the place and the fix."""
