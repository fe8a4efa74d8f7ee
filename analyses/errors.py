"""The error that this package raises when the input is sound but an engine is not."""


class EngineError(RuntimeError):
    """An engine cannot be loaded or used here. The message gives the reason and the fix."""
