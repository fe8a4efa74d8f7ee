"""How a method declines a case, and how a badly declared formula is refused."""


class Unavailable(ValueError):
    """A method has no result for this case. The message is recorded as the reason."""


class FormulaError(TypeError):
    """A formula is declared wrongly, or returned something of the wrong kind."""
