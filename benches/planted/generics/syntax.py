"""The abstract syntax. Every node is immutable."""

from dataclasses import dataclass


class Type:
    """A type."""


@dataclass(frozen=True)
class Base(Type):
    name: str


@dataclass(frozen=True)
class TypeVar(Type):
    name: str


@dataclass(frozen=True)
class Arrow(Type):
    parameter: Type
    result: Type


@dataclass(frozen=True)
class ListType(Type):
    element: Type


@dataclass(frozen=True)
class RefType(Type):
    content: Type


@dataclass(frozen=True)
class RecordType(Type):
    fields: tuple[tuple[str, Type], ...]


TOP = Base("Top")
INT = Base("Int")
NAT = Base("Nat")
BOOL = Base("Bool")


class Expr:
    """An expression."""


@dataclass(frozen=True)
class Number(Expr):
    value: int


@dataclass(frozen=True)
class Boolean(Expr):
    value: bool


@dataclass(frozen=True)
class Var(Expr):
    name: str


@dataclass(frozen=True)
class Binary(Expr):
    operator: str  # +, - or <
    left: Expr
    right: Expr


@dataclass(frozen=True)
class If(Expr):
    condition: Expr
    then: Expr
    otherwise: Expr


@dataclass(frozen=True)
class Let(Expr):
    name: str
    annotation: Type
    value: Expr
    body: Expr


@dataclass(frozen=True)
class Ascribe(Expr):
    value: Expr
    annotation: Type


@dataclass(frozen=True)
class Lambda(Expr):
    name: str
    annotation: Type
    body: Expr


@dataclass(frozen=True)
class Apply(Expr):
    function: Expr
    argument: Expr


@dataclass(frozen=True)
class Call(Expr):
    name: str
    type_arguments: tuple[Type, ...]
    arguments: tuple[Expr, ...]


@dataclass(frozen=True)
class Record(Expr):
    fields: tuple[tuple[str, Expr], ...]


@dataclass(frozen=True)
class Select(Expr):
    record: Expr
    label: str


@dataclass(frozen=True)
class Nil(Expr):
    element: Type


@dataclass(frozen=True)
class Cons(Expr):
    head: Expr
    tail: Expr


@dataclass(frozen=True)
class ListOp(Expr):
    operator: str  # head, tail or empty
    operand: Expr


@dataclass(frozen=True)
class NewRef(Expr):
    content: Type
    value: Expr


@dataclass(frozen=True)
class Deref(Expr):
    reference: Expr


@dataclass(frozen=True)
class Assign(Expr):
    reference: Expr
    value: Expr


@dataclass(frozen=True)
class Def:
    name: str
    bounds: tuple[tuple[str, Type], ...]
    parameters: tuple[tuple[str, Type], ...]
    result: Type
    body: Expr


@dataclass(frozen=True)
class Program:
    defs: tuple[Def, ...]
    main: Expr
