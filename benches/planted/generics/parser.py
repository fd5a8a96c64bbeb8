"""A recursive descent parser for the grammar in `language/syntax.pl`."""

import re
import typing
from collections.abc import Callable

from . import syntax as s

T = typing.TypeVar("T")

TOKEN = re.compile(r"//[^\n]*|[A-Za-z_]\w*|\d+|<:|->|=>|:=|\S", re.ASCII)
BASES = {base.name: base for base in (s.TOP, s.INT, s.NAT, s.BOOL)}
LIST_OPERATORS = {"head", "tail", "empty"}
KEYWORDS = {"def", "fun", "let", "in", "if", "then", "else", "as", "nil", "cons", "ref", "true", "false"}
RESERVED = {*KEYWORDS, *LIST_OPERATORS, *BASES, "List", "Ref"}
END = ""


class ParseError(ValueError):
    """The text is not a program."""


def parse(text: str) -> s.Program:
    """Read a program, or raise `ParseError`."""
    return Parser(text).program()


class Parser:
    def __init__(self, text: str) -> None:
        self.tokens: list[str] = [token for token in TOKEN.findall(text) if not token.startswith("//")]
        self.position = 0

    # Tokens

    def peek(self) -> str:
        return self.tokens[self.position] if self.position < len(self.tokens) else END

    def advance(self) -> str:
        token = self.peek()
        self.position += 1
        return token

    def take(self, token: str) -> bool:
        if self.peek() != token:
            return False
        self.advance()
        return True

    def expect(self, token: str) -> None:
        if not self.take(token):
            raise ParseError(f"expected {token or 'the end'}, found {self.peek() or 'the end'}")

    def name(self, start: Callable[[str], bool] = str.islower) -> str:
        token = self.advance()
        if token in RESERVED or not start(token[:1]):
            raise ParseError(f"expected a name, found {token or 'the end'}")
        return token

    def between(self, opening: str, item: Callable[[], T], closing: str) -> T:
        self.expect(opening)
        result = item()
        self.expect(closing)
        return result

    def several(self, opening: str, item: Callable[[], T], closing: str) -> tuple[T, ...]:
        self.expect(opening)
        if self.take(closing):
            return ()
        items = [item()]
        while self.take(","):
            items.append(item())
        self.expect(closing)
        return tuple(items)

    # Definitions

    def program(self) -> s.Program:
        defs = []
        while self.take("def"):
            defs.append(self.definition())
        main = self.expr()
        self.expect(END)
        return s.Program(tuple(defs), main)

    def definition(self) -> s.Def:
        name = self.name()
        bounds = self.several("[", self.bound, "]")
        parameters = self.several("(", self.annotated, ")")
        self.expect(":")
        result = self.type()
        return s.Def(name, bounds, parameters, result, self.between("=", self.expr, ";"))

    def bound(self) -> tuple[str, s.Type]:
        name = self.name(str.isupper)
        self.expect("<:")
        return name, self.type()

    def annotated(self) -> tuple[str, s.Type]:
        name = self.name()
        self.expect(":")
        return name, self.type()

    # Types

    def type(self) -> s.Type:
        left = self.simple_type()
        return s.Arrow(left, self.type()) if self.take("->") else left

    def simple_type(self) -> s.Type:
        if self.peek() in BASES:
            return BASES[self.advance()]
        if self.take("List"):
            return s.ListType(self.between("[", self.type, "]"))
        if self.take("Ref"):
            return s.RefType(self.between("[", self.type, "]"))
        if self.peek() == "{":
            return s.RecordType(self.several("{", self.annotated, "}"))
        if self.peek() == "(":
            return self.between("(", self.type, ")")
        return s.TypeVar(self.name(str.isupper))

    # Expressions, from the loosest to the tightest

    def expr(self) -> s.Expr:
        if self.take("fun"):
            name, annotation = self.between("(", self.annotated, ")")
            self.expect("=>")
            return s.Lambda(name, annotation, self.expr())
        if self.take("let"):
            name, annotation = self.annotated()
            return s.Let(name, annotation, self.between("=", self.expr, "in"), self.expr())
        if self.take("if"):
            return s.If(self.expr(), self.between("then", self.expr, "else"), self.expr())
        left = self.comparison()
        return s.Assign(left, self.expr()) if self.take(":=") else left

    def comparison(self) -> s.Expr:
        left = self.sum()
        return s.Binary("<", left, self.sum()) if self.take("<") else left

    def sum(self) -> s.Expr:
        left = self.prefix()
        while self.peek() in ("+", "-"):
            left = s.Binary(self.advance(), left, self.prefix())
        return left

    def prefix(self) -> s.Expr:
        return s.Deref(self.prefix()) if self.take("!") else self.postfix()

    def postfix(self) -> s.Expr:
        left = self.atom()
        while self.peek() in (".", "("):
            if self.take("."):
                left = s.Select(left, self.name())
            else:
                left = s.Apply(left, self.between("(", self.expr, ")"))
        return left

    def atom(self) -> s.Expr:
        token = self.peek()
        if token.isdecimal():
            return s.Number(int(self.advance()))
        if token in ("true", "false"):
            return s.Boolean(self.advance() == "true")
        if token in LIST_OPERATORS:
            return s.ListOp(self.advance(), self.between("(", self.expr, ")"))
        if token == "(":
            return self.between("(", self.ascription, ")")
        if token == "{":
            return s.Record(self.several("{", self.field, "}"))
        if self.take("nil"):
            return s.Nil(self.between("[", self.type, "]"))
        if self.take("cons"):
            return self.between("(", self.cons, ")")
        if self.take("ref"):
            return s.NewRef(self.between("[", self.type, "]"), self.between("(", self.expr, ")"))
        name = self.name()
        if self.peek() == "[":
            return s.Call(name, self.several("[", self.type, "]"), self.several("(", self.expr, ")"))
        return s.Var(name)

    def ascription(self) -> s.Expr:
        value = self.expr()
        return s.Ascribe(value, self.type()) if self.take("as") else value

    def cons(self) -> s.Expr:
        head = self.expr()
        self.expect(",")
        return s.Cons(head, self.expr())

    def field(self) -> tuple[str, s.Expr]:
        label = self.name()
        self.expect("=")
        return label, self.expr()
