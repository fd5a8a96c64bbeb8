"""Checks types and expressions. Each `self.fault == ...` is a planted fault."""

from dataclasses import dataclass, field
from typing import TypeVar

from . import syntax as s

T = TypeVar("T")


class IllTyped(Exception):
    pass


@dataclass
class Env:
    """Expanded types by name: a scope, or the components of a signature or module."""

    types: dict[str, s.Type] = field(default_factory=dict)
    values: dict[str, s.Type] = field(default_factory=dict)

    def copy(self) -> "Env":
        return Env(dict(self.types), dict(self.values))

    def with_value(self, name: str, type: s.Type) -> "Env":
        return Env(self.types, self.values | {name: type})


def require(condition: bool, message: str) -> None:
    if not condition:
        raise IllTyped(message)


def lookup(table: dict[str, T], name: str) -> T:
    require(name in table, f"{name} is unbound")
    return table[name]


class CoreChecker:
    def __init__(self, fault: str | None) -> None:
        self.fault = fault
        self.modules: dict[str, Env] = {}

    def expand(self, scope: Env, type: s.Type) -> s.Type:
        """Replaces names and paths with what they stand for."""
        match type:
            case s.TypeName(name):
                return lookup(scope.types, name)
            case s.TypePath(module, name):
                types = lookup(self.modules, module).types
                if self.fault == "type-path-prefers-local" and name in scope.types:
                    return scope.types[name]
                if self.fault == "type-path-unchecked" and name not in types:
                    return s.Abstract(module, name)
                if self.fault == "type-path-not-expanded" and name in types:
                    return s.Abstract(module, name)
                return lookup(types, name)
            case s.Arrow(left, right):
                return s.Arrow(self.expand(scope, left), self.expand(scope, right))
            case s.Product(left, right) if self.fault != "product-not-expanded":
                return s.Product(self.expand(scope, left), self.expand(scope, right))
        return type

    def equal(self, a: s.Type, b: s.Type) -> bool:
        match a, b:
            case s.Arrow(), s.Arrow():
                domains = self.fault == "equal-skips-domain" or self.equal(a.left, b.left)
                return domains and (self.fault == "equal-skips-range" or self.equal(a.right, b.right))
            case s.Product(), s.Product():
                return self.equal(a.left, b.left) and (
                    self.fault == "equal-skips-second" or self.equal(a.right, b.right)
                )
            case s.Abstract(), s.Abstract():
                owners = self.fault == "abstract-equal-by-name" or a.owner == b.owner
                return owners and (self.fault == "abstract-equal-by-module" or a.name == b.name)
        return a == b

    def typeof(self, scope: Env, exp: s.Exp) -> s.Type:
        match exp:
            case s.Literal():
                return exp.type
            case s.Var():
                return lookup(scope.values, exp.name)
            case s.Path():
                return self.path(scope, exp)
            case s.Fun():
                return self.function(scope, exp)
            case s.Apply():
                return self.application(scope, exp)
            case s.Pair():
                return s.Product(self.typeof(scope, exp.left), self.typeof(scope, exp.right))
            case s.Project():
                return self.projection(scope, exp)
            case s.Let():
                return self.let(scope, exp)
            case s.If():
                return self.conditional(scope, exp)

    def path(self, scope: Env, exp: s.Path) -> s.Type:
        values = lookup(self.modules, exp.module).values
        if self.fault == "value-path-falls-back":
            values = scope.values | values
        if self.fault == "value-path-prefers-local":
            lookup(values, exp.name)
            values = values | scope.values
        return lookup(values, exp.name)

    def function(self, scope: Env, exp: s.Fun) -> s.Type:
        domain = self.expand(scope, exp.annotation)
        inner = scope.with_value(exp.name, domain)
        if self.fault == "parameter-does-not-shadow" and exp.name in scope.values:
            inner = scope
        if self.fault == "parameter-leaks":
            scope.values[exp.name] = domain
        result = self.typeof(inner, exp.body)
        if self.fault == "parameter-removal-unbinds":
            scope.values.pop(exp.name, None)
        return s.Arrow(exp.annotation if self.fault == "domain-not-expanded" else domain, result)

    def application(self, scope: Env, exp: s.Apply) -> s.Type:
        function = self.typeof(scope, exp.function)
        argument = self.typeof(scope, exp.argument)
        if not isinstance(function, s.Arrow):
            require(self.fault == "apply-non-function", "not a function")
            return function
        if self.fault == "abstract-parameter-takes-anything" and isinstance(function.left, s.Abstract):
            return function.right
        require(self.fault == "argument-unchecked" or self.equal(function.left, argument), "wrong argument")
        return function.right

    def projection(self, scope: Env, exp: s.Project) -> s.Type:
        pair = self.typeof(scope, exp.pair)
        if self.fault == "project-function" and isinstance(pair, s.Arrow):
            pair = s.Product(pair.left, pair.right)
        if not isinstance(pair, s.Product):
            raise IllTyped("not a pair")
        return pair.left if exp.first or self.fault == "snd-is-fst" else pair.right

    def let(self, scope: Env, exp: s.Let) -> s.Type:
        bound = self.typeof(scope, exp.bound)
        if self.fault == "let-cannot-shadow":
            require(exp.name not in scope.values, "already bound")
        if self.fault == "let-leaks":
            scope.values[exp.name] = bound
        return self.typeof(scope.with_value(exp.name, bound), exp.body)

    def conditional(self, scope: Env, exp: s.If) -> s.Type:
        condition = self.typeof(scope, exp.condition)
        require(self.fault == "condition-unchecked" or condition == s.BOOL, "not a condition")
        then, otherwise = self.typeof(scope, exp.then), self.typeof(scope, exp.otherwise)
        if self.fault == "branches-compared-shallowly" and not isinstance(then, s.Base):
            require(type(then) is type(otherwise), "the branches differ")
        elif self.fault != "branches-unchecked":
            require(self.equal(then, otherwise), "the branches differ")
        return then
