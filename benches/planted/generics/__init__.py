"""A typechecker for a language with bounded generics, with planted faults that can each be switched on alone.

The checker and its faults are model-written. With no fault on, it follows the rules in `language/`.
"""

from .checker import accepts
from .faults import FAULTS, Fault
from .parser import parse
from .syntax import Program

__all__ = ["FAULTS", "Fault", "Program", "accepts", "parse"]
