"""A typechecker for a functional language with bounded generics. Its rules are in `language`."""

from .checker import accepts
from .parser import parse
from .syntax import Program

__all__ = ["Program", "accepts", "parse"]
