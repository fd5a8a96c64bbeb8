"""A typechecker for the tutorial's language, with one fault. Exits 0 to accept, 1 to reject and 2 on a syntax error."""

import re
import sys
from collections import ChainMap
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

Item = TypeVar("Item")
# A variable's type, such as "int[]", or a function's parameter types and result.
Scope = ChainMap[str, str | tuple[list[str], str]]

KEYWORDS = {"var", "fun", "if", "else", "while", "return", "true", "false", "int", "bool"}
# Each operator's precedence, the type of its operands, and that of its result.
OPERATORS = {"&&": (1, "bool", "bool"), "<": (2, "int", "bool"), "+": (3, "int", "int"), "-": (3, "int", "int")}


def require(actual: str, expected: str) -> None:
    if actual != expected:
        raise TypeError(f"expected {expected}, found {actual}")


def element_of(array: str) -> str:
    if not array.endswith("[]"):
        raise TypeError(f"{array} is not an array")
    return array.removesuffix("[]")


def variable(scope: Scope, name: str) -> str:
    meaning = scope.get(name)
    if not isinstance(meaning, str):
        raise TypeError(f"{name} is not a variable")
    return meaning


class Checker:
    """Parses and checks in one pass."""

    def __init__(self, text: str) -> None:
        self.tokens: list[str] = ["", *reversed(re.findall(r"\w+|&&|\S", re.sub(r"//.*", "", text)))]

    def accept(self, token: str) -> bool:
        found = self.tokens[-1] == token
        if found:
            self.tokens.pop()
        return found

    def expect(self, token: str) -> None:
        if not self.accept(token):
            raise SyntaxError(f"expected {token or 'the end'}, found {self.tokens[-1] or 'the end'}")

    def name(self) -> str:
        if not self.tokens[-1].isidentifier() or self.tokens[-1] in KEYWORDS:
            raise SyntaxError(f"expected a name, found {self.tokens[-1] or 'the end'}")
        return self.tokens.pop()

    def until(self, closer: str, item: Callable[[], Item]) -> list[Item]:
        items: list[Item] = []
        while not self.accept(closer):
            if items:
                self.expect(",")
            items.append(item())
        return items

    def annotation(self) -> str:
        self.expect(":")
        written = "int" if self.accept("int") else "bool"
        if written == "bool":
            self.expect("bool")
        while self.accept("["):
            self.expect("]")
            written += "[]"
        return written

    def body(self, scope: Scope) -> str:
        while not self.accept("return"):
            self.statement(scope)
        return self.ended(scope, ";")

    def block(self, scope: Scope) -> None:
        self.expect("{")
        inner = scope.new_child()
        while not self.accept("}"):
            self.statement(inner)

    def statement(self, scope: Scope) -> None:
        if self.accept("var"):
            name, declared = self.name(), self.annotation()
            self.assigned(scope, declared)
            scope[name] = declared
        elif self.accept("fun"):
            self.function(scope)
        elif self.tokens[-1] in ("if", "while"):
            keyword = self.tokens.pop()
            self.expect("(")
            require(self.ended(scope, ")"), "bool")
            self.block(scope)
            if keyword == "if" and self.accept("else"):
                self.block(scope)
        else:
            target = variable(scope, self.name())
            self.assigned(scope, self.indexed(scope, target) if self.accept("[") else target)

    def assigned(self, scope: Scope, target: str) -> None:
        self.expect("=")
        require(self.ended(scope, ";"), target)

    def function(self, scope: Scope) -> None:
        name = self.name()
        self.expect("(")
        parameters = self.until(")", lambda: (self.name(), self.annotation()))
        result = self.annotation()
        scope[name] = ([declared for _, declared in parameters], result)
        self.expect("{")
        require(self.body(scope.new_child(dict(parameters))), result)
        self.expect("}")

    def ended(self, scope: Scope, closer: str) -> str:
        found = self.expression(scope)
        self.expect(closer)
        return found

    def indexed(self, scope: Scope, array: str) -> str:
        require(self.ended(scope, "]"), "int")
        return element_of(array)

    def expression(self, scope: Scope, loosest: int = 1) -> str:
        left = self.atom(scope)
        while self.accept("["):
            left = self.indexed(scope, left)
        while self.tokens[-1] in OPERATORS and OPERATORS[self.tokens[-1]][0] >= loosest:
            precedence, operand, result = OPERATORS[self.tokens.pop()]
            require(left, operand)
            require(self.expression(scope, precedence + 1), operand)
            left = result
        return left

    def atom(self, scope: Scope) -> str:
        if self.accept("true") or self.accept("false"):
            return "bool"
        if self.accept("-") or self.tokens[-1].isdigit():
            self.expect(self.tokens[-1] if self.tokens[-1].isdigit() else "a number")
            return "int"
        if self.accept("("):
            return self.ended(scope, ")")
        if self.accept("["):
            elements = self.until("]", lambda: self.expression(scope))
            if not elements:
                raise SyntaxError("an array needs an element")
            for element in elements:
                require(element, elements[0])
            return elements[0] + "[]"
        name = self.name()
        return self.call(scope, name) if self.accept("(") else variable(scope, name)

    def call(self, scope: Scope, name: str) -> str:
        meaning = scope.get(name)
        if not isinstance(meaning, tuple):
            raise TypeError(f"{name} is not a function")
        parameters, result = meaning
        arguments = self.until(")", lambda: self.expression(scope))
        for argument, parameter in zip(arguments, parameters):
            require(argument, parameter)
        return result


def main() -> int:
    checker = Checker(Path(sys.argv[1]).read_text(encoding="utf-8"))
    try:
        print(checker.body(ChainMap()))
        checker.expect("")
    except (TypeError, ValueError, SyntaxError) as error:
        print(error, file=sys.stderr)
        return 2 if isinstance(error, SyntaxError) else 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
