"""A recursive-descent parser for the syntax in `language/syntax.pl`."""

import re

from . import syntax as s

TOKEN = re.compile(r"\(\*.*?\*\)|->|\w+|\S", re.DOTALL)
EXP_STARTS = {"(", "true", "false", "fun", "let", "if", "fst", "snd"}
MODULE_WORDS = {"end", "module", "open", "sig", "signature", "struct", "type", "val"}
KEYWORDS = EXP_STARTS | MODULE_WORDS | {"bool", "else", "in", "int", "then"}
MAX_INTEGER = 1_000_000


def parse(text: str) -> s.Program:
    """Raises SyntaxError if the text is not a program."""
    return Parser(text).program()


def is_lower(token: str) -> bool:
    return (token[:1].islower() or token.startswith("_")) and token not in KEYWORDS


def is_upper(token: str) -> bool:
    return token[:1].isupper()


def starts_exp(token: str) -> bool:
    return token in EXP_STARTS or token.isdigit() or is_lower(token) or is_upper(token)


class Parser:
    def __init__(self, text: str) -> None:
        self.tokens = [token for token in TOKEN.findall(text) if not token.startswith("(*")] + [""]
        self.position = 0

    def peek(self) -> str:
        token: str = self.tokens[self.position]
        return token

    def take(self, fits: bool, wanted: str) -> str:
        token = self.peek()
        if not fits:
            raise SyntaxError(f"expected {wanted}, found {token or 'the end'}")
        self.position += 1
        return token

    def skip(self, token: str) -> bool:
        found = self.peek() == token
        if found:
            self.position += 1
        return found

    def expect(self, token: str) -> None:
        self.take(self.peek() == token, token)

    def lower(self) -> str:
        return self.take(is_lower(self.peek()), "a lower-case name")

    def upper(self) -> str:
        return self.take(is_upper(self.peek()), "an upper-case name")

    def program(self) -> s.Program:
        definitions = []
        while self.peek():
            definitions.append(self.definition())
        return tuple(definitions)

    def definition(self) -> s.Signature | s.Module:
        if self.skip("signature"):
            name = self.upper()
            self.expect("=")
            return s.Signature(name, self.signature())
        self.expect("module")
        name = self.upper()
        signature = self.signature() if self.skip(":") else None
        self.expect("=")
        return s.Module(name, signature, self.structure())

    def signature(self) -> s.SigExp:
        if not self.skip("sig"):
            return self.upper()
        specs = []
        while not self.skip("end"):
            specs.append(self.spec())
        return tuple(specs)

    def spec(self) -> s.Spec:
        if self.skip("type"):
            return s.TypeSpec(self.lower(), self.type() if self.skip("=") else None)
        self.expect("val")
        name = self.lower()
        self.expect(":")
        return s.ValSpec(name, self.type())

    def structure(self) -> s.StrExp:
        if not self.skip("struct"):
            return self.upper()
        decls = []
        while not self.skip("end"):
            decls.append(self.decl())
        return tuple(decls)

    def decl(self) -> s.Decl:
        if self.skip("open"):
            return s.Open(self.upper())
        if self.skip("type"):
            name = self.lower()
            self.expect("=")
            return s.TypeDecl(name, self.type())
        self.expect("val")
        name = self.lower()
        self.expect("=")
        return s.ValDecl(name, self.exp())

    def type(self) -> s.Type:
        left = self.type_atom()
        if self.skip("*"):
            left = s.Product(left, self.type_atom())
        return s.Arrow(left, self.type()) if self.skip("->") else left

    def type_atom(self) -> s.Type:
        if self.skip("int"):
            return s.INT
        if self.skip("bool"):
            return s.BOOL
        if self.skip("("):
            inner = self.type()
            self.expect(")")
            return inner
        if is_lower(self.peek()):
            return s.TypeName(self.lower())
        return s.TypePath(*self.path())

    def path(self) -> tuple[str, str]:
        module = self.upper()
        self.expect(".")
        return module, self.lower()

    def exp(self) -> s.Exp:
        exp = self.operand()
        while starts_exp(self.peek()):
            exp = s.Apply(exp, self.operand())
        return exp

    def operand(self) -> s.Exp:
        if self.skip("fun"):
            self.expect("(")
            name = self.lower()
            self.expect(":")
            annotation = self.type()
            self.expect(")")
            self.expect("->")
            return s.Fun(name, annotation, self.exp())
        if self.skip("let"):
            name = self.lower()
            self.expect("=")
            bound = self.exp()
            self.expect("in")
            return s.Let(name, bound, self.exp())
        if self.skip("if"):
            condition = self.exp()
            self.expect("then")
            then = self.exp()
            self.expect("else")
            return s.If(condition, then, self.exp())
        if self.skip("fst"):
            return s.Project(True, self.operand())
        if self.skip("snd"):
            return s.Project(False, self.operand())
        return self.atom()

    def atom(self) -> s.Exp:
        if self.skip("true") or self.skip("false"):
            return s.Literal(s.BOOL)
        if self.skip("("):
            exp = self.exp()
            if self.skip(","):
                exp = s.Pair(exp, self.exp())
            self.expect(")")
            return exp
        if is_lower(self.peek()):
            return s.Var(self.lower())
        if is_upper(self.peek()):
            return s.Path(*self.path())
        self.take(self.peek().isdigit() and int(self.peek()) <= MAX_INTEGER, "an expression")
        return s.Literal(s.INT)
