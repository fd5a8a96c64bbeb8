"""The abstract syntax of MiniJava. Every node is immutable."""

from __future__ import annotations

from dataclasses import dataclass

# A type is one of these three, or the name of a class.
Type = str
INT = "int"
BOOLEAN = "boolean"
ARRAY = "int[]"


def is_class(type_: Type) -> bool:
    return type_ not in (INT, BOOLEAN, ARRAY)


@dataclass(frozen=True)
class Literal:
    """A number, `true` or `false`. The checker has no use for its value."""

    type: Type


@dataclass(frozen=True)
class Variable:
    name: str


@dataclass(frozen=True)
class This:
    pass


@dataclass(frozen=True)
class NewObject:
    name: str


@dataclass(frozen=True)
class NewArray:
    size: Expression


@dataclass(frozen=True)
class Not:
    operand: Expression


@dataclass(frozen=True)
class Binary:
    left: Expression
    operator: str
    right: Expression


@dataclass(frozen=True)
class Index:
    array: Expression
    index: Expression


@dataclass(frozen=True)
class Length:
    array: Expression


@dataclass(frozen=True)
class Call:
    receiver: Expression
    method: str
    arguments: tuple[Expression, ...]


Expression = Literal | Variable | This | NewObject | NewArray | Not | Binary | Index | Length | Call


@dataclass(frozen=True)
class Block:
    body: tuple[Statement, ...]


@dataclass(frozen=True)
class Assign:
    name: str
    value: Expression


@dataclass(frozen=True)
class Store:
    name: str
    index: Expression
    value: Expression


@dataclass(frozen=True)
class If:
    condition: Expression
    then: Statement
    otherwise: Statement


@dataclass(frozen=True)
class While:
    condition: Expression
    body: Statement


@dataclass(frozen=True)
class Print:
    value: Expression


Statement = Block | Assign | Store | If | While | Print


@dataclass(frozen=True)
class Declaration:
    type: Type
    name: str


@dataclass(frozen=True)
class Method:
    returns: Type
    name: str
    parameters: tuple[Declaration, ...]
    locals: tuple[Declaration, ...]
    body: tuple[Statement, ...]
    result: Expression


@dataclass(frozen=True)
class Class:
    name: str
    parent: str | None
    fields: tuple[Declaration, ...]
    methods: tuple[Method, ...]


@dataclass(frozen=True)
class Main:
    name: str
    parameter: str
    locals: tuple[Declaration, ...]
    body: tuple[Statement, ...]


@dataclass(frozen=True)
class Program:
    main: Main
    classes: tuple[Class, ...]
