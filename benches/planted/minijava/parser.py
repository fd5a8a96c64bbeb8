"""A recursive-descent parser for the course's grammar, in which every operand is a primary expression."""

import re
from collections.abc import Callable
from typing import NoReturn, TypeVar

from . import syntax as ast

T = TypeVar("T")

TOKEN = re.compile(r"//[^\n]*|/\*.*?\*/|([A-Za-z_][A-Za-z0-9_]*|[0-9]+|&&|\S)", re.DOTALL)
KEYWORD = re.compile(
    "String|System|boolean|class|else|extends|false|if|int|length|main|new|out|println|public|return|static|this"
    "|true|void|while"
)
OPERATORS = ("&&", "<", "+", "-", "*")
MAX_INT = 2**31 - 1
END = "end of input"


class ParseError(ValueError):
    """The text is not a MiniJava program."""


def parse(text: str) -> ast.Program:
    """Read a program, or raise `ParseError`."""
    return Parser(text).program()


def is_name(token: str) -> bool:
    return token.isascii() and token.isidentifier() and not KEYWORD.fullmatch(token)


class Parser:
    def __init__(self, text: str) -> None:
        self.tokens: list[str] = [token for token in TOKEN.findall(text) if token] + [END, END]
        self.position = 0

    def peek(self, ahead: int = 0) -> str:
        return self.tokens[self.position + ahead]

    def advance(self) -> str:
        self.position += 1
        return self.peek(-1)

    def fail(self, wanted: str) -> NoReturn:
        raise ParseError(f"expected {wanted}, found {self.peek()}")

    def take(self, token: str) -> bool:
        found = self.peek() == token
        if found:
            self.advance()
        return found

    def expect(self, tokens: str) -> None:
        for token in tokens.split():
            if not self.take(token):
                self.fail(token)

    def name(self) -> str:
        if not is_name(self.peek()):
            self.fail("a name")
        return self.advance()

    def until(self, closer: str, item: Callable[[], T]) -> tuple[T, ...]:
        items = []
        while not self.take(closer):
            items.append(item())
        return tuple(items)

    def parenthesized_list(self, item: Callable[[], T]) -> tuple[T, ...]:
        self.expect("(")
        items: list[T] = []
        while not self.take(")"):
            if items:
                self.expect(",")
            items.append(item())
        return tuple(items)

    def program(self) -> ast.Program:
        return ast.Program(self.main(), self.until(END, self.class_))

    def main(self) -> ast.Main:
        self.expect("class")
        name = self.name()
        self.expect("{ public static void main ( String [ ]")
        parameter = self.name()
        self.expect(") {")
        main = ast.Main(name, parameter, self.declarations(), self.until("}", self.statement))
        self.expect("}")
        return main

    def class_(self) -> ast.Class:
        self.expect("class")
        name = self.name()
        parent = self.name() if self.take("extends") else None
        self.expect("{")
        return ast.Class(name, parent, self.declarations(), self.until("}", self.method))

    def method(self) -> ast.Method:
        self.expect("public")
        returns, name = self.type(), self.name()
        parameters = self.parenthesized_list(self.declaration)
        self.expect("{")
        locals_ = self.declarations()
        body = self.until("return", self.statement)
        return ast.Method(returns, name, parameters, locals_, body, self.expression_before("; }"))

    def declarations(self) -> tuple[ast.Declaration, ...]:
        declarations = []
        while self.peek() in ("int", "boolean") or (is_name(self.peek()) and is_name(self.peek(1))):
            declarations.append(self.declaration())
            self.expect(";")
        return tuple(declarations)

    def declaration(self) -> ast.Declaration:
        return ast.Declaration(self.type(), self.name())

    def type(self) -> ast.Type:
        if self.take("boolean"):
            return ast.BOOLEAN
        if not self.take("int"):
            return self.name()
        if not self.take("["):
            return ast.INT
        self.expect("]")
        return ast.ARRAY

    def statement(self) -> ast.Statement:
        if self.take("{"):
            return ast.Block(self.until("}", self.statement))
        if self.take("if"):
            self.expect("(")
            condition, then = self.expression_before(")"), self.statement()
            self.expect("else")
            return ast.If(condition, then, self.statement())
        if self.take("while"):
            self.expect("(")
            return ast.While(self.expression_before(")"), self.statement())
        if self.take("System"):
            self.expect(". out . println (")
            return ast.Print(self.expression_before(") ;"))
        name = self.name()
        if self.take("["):
            return ast.Store(name, self.expression_before("] ="), self.expression_before(";"))
        self.expect("=")
        return ast.Assign(name, self.expression_before(";"))

    def expression_before(self, tokens: str) -> ast.Expression:
        expression = self.expression()
        self.expect(tokens)
        return expression

    def expression(self) -> ast.Expression:
        left = self.primary()
        if self.peek() in OPERATORS:
            return ast.Binary(left, self.advance(), self.primary())
        return self.suffixed(left)

    def suffixed(self, target: ast.Expression) -> ast.Expression:
        if self.take("["):
            index = self.primary()
            self.expect("]")
            return ast.Index(target, index)
        if not self.take("."):
            return target
        if self.take("length"):
            return ast.Length(target)
        return ast.Call(target, self.name(), self.parenthesized_list(self.expression))

    def primary(self) -> ast.Expression:
        if self.take("("):
            return self.expression_before(")")
        if self.take("!"):
            return ast.Not(self.suffixed(self.primary()))
        if self.take("true") or self.take("false"):
            return ast.Literal(ast.BOOLEAN)
        if self.take("this"):
            return ast.This()
        if self.take("new"):
            return self.allocation()
        if self.peek().isascii() and self.peek().isdigit() and int(self.peek()) <= MAX_INT:
            self.advance()
            return ast.Literal(ast.INT)
        return ast.Variable(self.name())

    def allocation(self) -> ast.Expression:
        if self.take("int"):
            self.expect("[")
            return ast.NewArray(self.expression_before("]"))
        name = self.name()
        self.expect("( )")
        return ast.NewObject(name)
