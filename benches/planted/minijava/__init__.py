"""A textbook MiniJava typechecker with planted faults, each of which can be switched on alone.

It is a yardstick for program generators, and shares no code with inhabit. The checker and its faults are
model-written: they imitate the mistakes of students, and were not collected from real submissions.
"""

from .checker import accepts
from .faults import FAULTS, Fault
from .parser import ParseError, parse
from .syntax import Program

__all__ = ["FAULTS", "Fault", "ParseError", "Program", "accepts", "parse"]
