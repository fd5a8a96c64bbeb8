"""The abstract syntax. Every node is immutable."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True)
class Base:
    name: str


@dataclass(frozen=True)
class Arrow:
    left: Type
    right: Type


@dataclass(frozen=True)
class Product:
    left: Type
    right: Type


@dataclass(frozen=True)
class TypeName:
    name: str


@dataclass(frozen=True)
class TypePath:
    module: str
    name: str


@dataclass(frozen=True)
class Abstract:
    """Made by the checker only. The owner is a sealed module, or None within a signature."""

    owner: str | None
    name: str


Type = Base | Arrow | Product | TypeName | TypePath | Abstract
INT = Base("int")
BOOL = Base("bool")


@dataclass(frozen=True)
class Literal:
    type: Base


@dataclass(frozen=True)
class Var:
    name: str


@dataclass(frozen=True)
class Path:
    module: str
    name: str


@dataclass(frozen=True)
class Fun:
    name: str
    annotation: Type
    body: Exp


@dataclass(frozen=True)
class Apply:
    function: Exp
    argument: Exp


@dataclass(frozen=True)
class Pair:
    left: Exp
    right: Exp


@dataclass(frozen=True)
class Project:
    first: bool
    pair: Exp


@dataclass(frozen=True)
class Let:
    name: str
    bound: Exp
    body: Exp


@dataclass(frozen=True)
class If:
    condition: Exp
    then: Exp
    otherwise: Exp


Exp = Literal | Var | Path | Fun | Apply | Pair | Project | Let | If


@dataclass(frozen=True)
class TypeSpec:
    name: str
    manifest: Type | None


@dataclass(frozen=True)
class ValSpec:
    name: str
    type: Type


Spec = TypeSpec | ValSpec
SigExp = str | tuple[Spec, ...]  # the name of a signature, or `sig ... end`


@dataclass(frozen=True)
class TypeDecl:
    name: str
    type: Type


@dataclass(frozen=True)
class ValDecl:
    name: str
    exp: Exp


@dataclass(frozen=True)
class Open:
    module: str


Decl = TypeDecl | ValDecl | Open
StrExp = str | tuple[Decl, ...]  # the name of a module, or `struct ... end`


@dataclass(frozen=True)
class Signature:
    name: str
    body: SigExp


@dataclass(frozen=True)
class Module:
    name: str
    signature: SigExp | None
    body: StrExp


Program = tuple[Signature | Module, ...]
