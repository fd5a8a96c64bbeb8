"""The checker's first pass: the table of classes, and the questions that it answers about inheritance."""

from . import syntax as ast

Scope = dict[str, ast.Type]


class IllTyped(Exception):
    """The checker rejects the program."""


def require(condition: bool, complaint: str) -> None:
    if not condition:
        raise IllTyped(complaint)


def scope_of(declarations: tuple[ast.Declaration, ...]) -> Scope:
    return {declaration.name: declaration.type for declaration in declarations}


class ClassTable:
    def __init__(self, program: ast.Program, fault: str | None) -> None:
        self.fault = fault
        self.main = program.main.name
        self.classes = {self.main: ast.Class(self.main, None, (), ())}
        for class_ in program.classes:
            self.add(class_)
        for class_ in program.classes:
            self.check_parent(class_)
        self.check_cycles()

    def add(self, class_: ast.Class) -> None:
        if self.fault != ("class-named-as-main" if class_.name == self.main else "duplicate-class"):
            require(class_.name not in self.classes, "duplicate class")
        if self.fault == "parent-must-come-first":
            require(class_.parent is None or class_.parent in self.classes, "unknown parent")
        self.classes[class_.name] = class_

    def check_parent(self, class_: ast.Class) -> None:
        if self.fault == "main-not-extendable":
            require(class_.parent != self.main, "unknown parent")
        if self.fault != "unknown-parent":
            require(class_.parent is None or class_.parent in self.classes, "unknown parent")

    def check_cycles(self) -> None:
        visited: set[str] = set()
        for name in self.classes:
            if self.fault != "cycle-marks-kept":
                visited = set()
            lineage = self.lineage(name)
            if self.fault == "cycle-self-only":
                lineage = lineage[:1]
            elif self.fault == "cycle-of-two-only":
                lineage = lineage[:2]
            for class_ in lineage:
                if class_.parent is not None:
                    require(class_.parent != name and class_.name not in visited, "cyclic inheritance")
                    visited.add(class_.name)

    def lineage(self, name: str | None) -> list[ast.Class]:
        """A class and its ancestors, nearest first. The walk ends even if a fault has let a cycle through."""
        found: dict[str, ast.Class] = {}
        while name is not None and name in self.classes and name not in found:
            found[name] = self.classes[name]
            name = found[name].parent
        return list(found.values())

    def precedes(self, first: str, second: str) -> bool:
        """Whether `first` is declared no later than `second`."""
        names = list(self.classes)
        return first in names[: names.index(second) + 1]

    def is_subtype(self, sub: ast.Type, super_: ast.Type) -> bool:
        if sub == super_:
            return True
        if not (ast.is_class(sub) and ast.is_class(super_)):
            return self.fault == "array-subtype-of-int" and (sub, super_) == (ast.ARRAY, ast.INT)
        ancestors = [class_.name for class_ in self.lineage(sub)]
        match self.fault:
            case "subtype-any-class":
                return True
            case "new-unknown-class" if sub not in self.classes:
                return True
            case "subtype-one-level":
                return super_ in ancestors[:2]
            case "subtype-root-only":
                return super_ in ancestors[-1:]
            case "subtype-either-way":
                return super_ in ancestors or any(class_.name == sub for class_ in self.lineage(super_))
            case "subtype-common-ancestor":
                return any(class_.name in ancestors for class_ in self.lineage(super_))
        return super_ in ancestors

    def fields(self, name: str) -> Scope:
        """The fields that the methods of a class can see."""
        owners = self.lineage(name)
        match self.fault:
            case "fields-not-inherited":
                owners = owners[:1]
            case "fields-one-level":
                owners = owners[:2]
            case "fields-copied-in-order":
                owners = self.copied_in_order(owners)
            case "hidden-field-wins":
                owners.reverse()
            case "fields-leak-to-later-classes":
                owners += [class_ for class_ in self.classes.values() if self.precedes(class_.name, name)]
            case "subclass-fields-visible":
                owners += [class_ for class_ in self.classes.values() if class_.parent == name]
        scope: Scope = {}
        for owner in reversed(owners):
            scope |= scope_of(owner.fields)
        return scope

    def method(self, class_name: str, name: str) -> ast.Method | None:
        """The method that a call on an object of the class refers to."""
        owners = self.lineage(class_name)
        match self.fault:
            case "methods-not-inherited":
                owners = owners[:1]
            case "methods-one-level":
                owners = owners[:2]
            case "methods-copied-in-order":
                owners = self.copied_in_order(owners)
            case "methods-global":
                owners += self.classes.values()
            case "subclass-methods-visible":
                owners += [class_ for class_ in self.classes.values() if class_.parent == class_name]
        return find_method(owners, name)

    def overridden(self, class_: ast.Class, name: str) -> ast.Method | None:
        owners = self.lineage(class_.parent)
        if self.fault == "override-parent-only":
            owners = owners[:1]
        elif self.fault == "override-earlier-classes-only":
            owners = [owner for owner in owners if self.precedes(owner.name, class_.name)]
        return find_method(owners, name)

    def copied_in_order(self, lineage: list[ast.Class]) -> list[ast.Class]:
        """The ancestors whose members arrive if each class, in source order, copies what its parent has so far."""
        for depth in range(1, len(lineage)):
            if not self.precedes(lineage[depth].name, lineage[depth - 1].name):
                return lineage[: depth + 1]
        return lineage


def find_method(owners: list[ast.Class], name: str) -> ast.Method | None:
    return next((method for owner in owners for method in owner.methods if method.name == name), None)
