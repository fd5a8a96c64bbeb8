"""Checks programs and definitions. Each `self.fault == ...` is a planted fault."""

from . import syntax as s
from .expressions import ExpressionChecker
from .faults import FAULTS
from .subtyping import Env, IllTyped


def accepts(program: s.Program, fault: str | None = None) -> bool:
    """Whether the program is well typed, by the correct checker or by the one with this fault."""
    if fault is not None and fault not in FAULTS:
        raise ValueError(f"no fault is called {fault}")
    try:
        Checker(fault).check_program(program)
    except IllTyped:
        return False
    return True


class Checker(ExpressionChecker):
    def check_program(self, program: s.Program) -> s.Type:
        if self.fault != "duplicate-definition":
            self.check_distinct([definition.name for definition in program.defs])
        if self.fault != "no-forward-calls":
            self.defs = {definition.name: definition for definition in program.defs}
        for definition in program.defs:
            if self.fault == "no-forward-calls":
                self.defs[definition.name] = definition
            self.check_def(definition)
        if self.fault != "type-parameters-leak-into-main":
            self.bounds = {}
        return self.type_of(program.main, {})

    def check_def(self, definition: s.Def) -> None:
        self.enter_bounds(definition)
        env = self.parameter_env(definition)
        self.check_type(definition.result)
        self.expect(definition.body, definition.result, env)

    def enter_bounds(self, definition: s.Def) -> None:
        """A bound may mention only the type parameters before it."""
        if self.fault != "duplicate-type-parameter":
            self.check_distinct([name for name, _ in definition.bounds])
        earlier = self.bounds
        self.bounds = {}
        for name, bound in definition.bounds:
            self.check_bound(definition, name, bound)
            self.bounds[name] = earlier.get(name, bound) if self.fault == "stale-bound" else bound

    def check_bound(self, definition: s.Def, name: str, bound: s.Type) -> None:
        scope = self.bounds
        if self.fault == "bound-sees-itself" and bound != s.TypeVar(name):
            self.bounds = {**scope, name: bound}
        elif self.fault == "bound-sees-later":
            self.bounds = {other: limit for other, limit in definition.bounds if other != name}
        elif self.fault == "bound-sees-nothing":
            self.bounds = {}
        self.check_type(bound)
        self.bounds = scope

    def parameter_env(self, definition: s.Def) -> Env:
        if self.fault != "duplicate-parameter":
            self.check_distinct([name for name, _ in definition.parameters])
        if self.fault != "parameter-type-unchecked":
            for _, annotation in definition.parameters:
                self.check_type(annotation)
        return dict(definition.parameters)
