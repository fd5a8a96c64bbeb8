"""The checker's second pass: declarations, statements and expressions. A test of `fault` marks each planted fault."""

from collections.abc import Sequence
from itertools import pairwise

from . import syntax as ast
from .classes import ClassTable, IllTyped, Scope, require, scope_of
from .faults import FAULTS
from .syntax import ARRAY, BOOLEAN, INT, Type, is_class


def accepts(program: ast.Program, fault: str | None = None) -> bool:
    """Whether the checker accepts the program, with the named fault switched on or with none."""
    if fault is not None and fault not in FAULTS:
        raise ValueError(f"unknown fault: {fault}")
    try:
        Checker(program, fault).check()
    except IllTyped:
        return False
    return True


def distinct(items: Sequence[object]) -> bool:
    return len(set(items)) == len(items)


def types_of(declarations: tuple[ast.Declaration, ...]) -> list[Type]:
    return [declaration.type for declaration in declarations]


class Checker:
    def __init__(self, program: ast.Program, fault: str | None) -> None:
        self.program = program
        self.fault = fault
        self.table = ClassTable(program, fault)
        self.scope: Scope = {}
        self.current_class = program.main.name
        self.current_method: ast.Method | None = None

    def check(self) -> None:
        self.check_main(self.program.main)
        for class_ in self.program.classes:
            self.check_class(class_)

    # Declarations

    def check_type(self, type_: Type, unless: str) -> None:
        """Require that a type exists, except under the fault `unless`."""
        if not is_class(type_) or self.fault == unless:
            return
        require(type_ in self.table.classes, "unknown type")
        if self.fault == "type-must-come-first":
            require(self.table.precedes(type_, self.current_class), "unknown type")
        elif self.fault == "main-not-a-type":
            require(type_ != self.table.main, "unknown type")

    def declare(self, declarations: tuple[ast.Declaration, ...], kind: str) -> Scope:
        """Check a list of fields, parameters or locals. Each kind has a duplicate and an unknown-type fault."""
        scope = scope_of(declarations)
        if self.fault == "duplicate-needs-same-type":
            require(distinct(declarations), "duplicate variable")
        elif self.fault == "duplicate-adjacent-only":
            require(all(a.name != b.name for a, b in pairwise(declarations)), "duplicate variable")
        elif self.fault != f"duplicate-{kind}":
            require(len(scope) == len(declarations), "duplicate variable")
        for declaration in declarations:
            self.check_type(declaration.type, unless=f"unknown-{kind}-type")
        return scope

    def check_main(self, main: ast.Main) -> None:
        self.scope = self.declare(main.locals, "main-local")
        if self.fault != "main-local-named-as-args":
            require(main.parameter not in self.scope, "duplicate variable")
        if self.fault == "args-is-int-array":
            self.scope[main.parameter] = ARRAY
        for statement in main.body:
            self.check_statement(statement)

    def check_class(self, class_: ast.Class) -> None:
        self.current_class = class_.name
        fields = self.declare(class_.fields, "field")
        if self.fault == "field-hiding-rejected" and class_.parent is not None:
            require(fields.keys().isdisjoint(self.table.fields(class_.parent)), "duplicate field")
        if self.fault == "overloading-in-class":
            require(distinct([(m.name, *types_of(m.parameters)) for m in class_.methods]), "duplicate method")
        elif self.fault != "duplicate-method":
            require(distinct([method.name for method in class_.methods]), "duplicate method")
        self.scope = {}
        for method in class_.methods:
            inherited = self.table.overridden(class_, method.name)
            if inherited is not None:
                require(self.may_override(method, inherited), "overloading")
            self.check_method(method)

    def may_override(self, method: ast.Method, inherited: ast.Method) -> bool:
        own, theirs = types_of(method.parameters), types_of(inherited.parameters)
        parameters_fit = own == theirs
        result_fits = method.returns == inherited.returns
        match self.fault:
            case "override-rejected":
                return False
            case "override-unchecked":
                return True
            case "override-any-result":
                result_fits = True
            case "override-covariant-result":
                result_fits = self.table.is_subtype(method.returns, inherited.returns)
            case "override-count-only":
                parameters_fit = len(own) == len(theirs)
            case "override-prefix-only":
                parameters_fit = all(a == b for a, b in zip(own, theirs))
            case "override-covariant-parameters":
                parameters_fit = len(own) == len(theirs) and all(map(self.table.is_subtype, own, theirs))
            case "override-compares-names":
                parameters_fit = method.parameters == inherited.parameters
        return parameters_fit and result_fits

    def check_method(self, method: ast.Method) -> None:
        self.current_method = method
        self.check_type(method.returns, unless="unknown-result-type")
        self.scope = self.method_scope(method)
        for statement in method.body:
            self.check_statement(statement)
        self.check_flow(self.type_of(method.result), method.returns, "return")

    def method_scope(self, method: ast.Method) -> Scope:
        fields = self.table.fields(self.current_class)
        parameters = self.declare(method.parameters, "parameter")
        locals_ = self.declare(method.locals, "local")
        if self.fault != "local-named-as-parameter":
            require(locals_.keys().isdisjoint(parameters), "duplicate variable")
        scope = fields | parameters | locals_
        match self.fault:
            case "local-shadowing-rejected":
                require(fields.keys().isdisjoint(locals_), "duplicate variable")
            case "field-beats-local":
                return scope | fields
            case "field-beats-parameter":
                return parameters | fields | locals_
            case "locals-leak-to-later-methods":
                return self.scope | scope
            case "shadowed-field-not-restored":
                return scope | {name: self.scope[name] for name in fields if name in self.scope} | parameters | locals_
            case "main-locals-global":
                return scope_of(self.program.main.locals) | scope
        return scope

    def check_flow(self, actual: Type, wanted: Type, site: str) -> None:
        """Require a subtype in an assignment, an argument or a return. Each site has the same three faults."""
        if self.fault == f"{site}-exact":
            require(actual == wanted, "type mismatch")
        elif self.fault == f"{site}-reversed":
            require(self.table.is_subtype(wanted, actual), "type mismatch")
        elif self.fault != f"{site}-any-type":
            require(self.table.is_subtype(actual, wanted), "type mismatch")

    # Statements

    def check_statement(self, statement: ast.Statement) -> None:
        match statement:
            case ast.Block(body):
                for inner in body[:1] if self.fault == "block-first-only" else body:
                    self.check_statement(inner)
            case ast.Assign(name, value):
                actual = self.type_of(value)
                if self.fault == "assignment-declares":
                    self.scope.setdefault(name, actual)
                self.check_flow(actual, self.lookup(name), "assignment")
                if self.fault == "assignment-narrows":
                    self.scope[name] = actual
            case ast.Store(name, index, value):
                require(self.lookup(name) == ARRAY or self.fault == "store-any-target", "not an array")
                self.expect(index, INT, unless="store-any-index")
                self.expect(value, INT, unless="store-any-value")
            case ast.If(condition, then, otherwise):
                self.expect(condition, BOOLEAN, unless="if-any-condition")
                self.check_statement(then)
                if self.fault != "else-skipped":
                    self.check_statement(otherwise)
            case ast.While(condition, body):
                self.expect(condition, BOOLEAN, unless="while-any-condition")
                if self.fault != "while-body-skipped":
                    self.check_statement(body)
            case ast.Print(value):
                if self.fault == "print-boolean":
                    require(self.type_of(value) in (INT, BOOLEAN), "not printable")
                else:
                    self.expect(value, INT, unless="print-any-type")

    # Expressions

    def lookup(self, name: str) -> Type:
        require(name in self.scope or self.fault == "undeclared-is-int", "unknown variable")
        return self.scope.get(name, INT)

    def expect(self, expression: ast.Expression, wanted: Type, unless: str) -> None:
        """Require a type. Under the fault `unless`, the expression is still visited but may have any type."""
        require(self.type_of(expression) == wanted or self.fault == unless, "type mismatch")

    def type_of(self, expression: ast.Expression) -> Type:
        match expression:
            case ast.Literal(type_):
                return type_
            case ast.Variable(name):
                return self.lookup(name)
            case ast.This():
                require(self.current_method is not None or self.fault == "this-in-main", "this in main")
                return self.current_class
            case ast.NewObject(name):
                require(name in self.table.classes or self.fault == "new-unknown-class", "unknown class")
                if self.fault == "new-main-rejected":
                    require(name != self.table.main, "unknown class")
                return name
            case ast.NewArray(size):
                self.expect(size, INT, unless="new-array-any-size")
                return ARRAY
            case ast.Not(operand):
                if self.fault == "not-keeps-type":
                    return self.type_of(operand)
                self.expect(operand, BOOLEAN, unless="not-any-operand")
                return BOOLEAN
            case ast.Binary():
                return self.type_of_binary(expression)
            case ast.Index(array, index):
                self.expect(array, ARRAY, unless="index-any-target")
                self.expect(index, INT, unless="index-any-index")
                return ARRAY if self.fault == "index-gives-array" else INT
            case ast.Length(array):
                if self.fault == "length-of-variable-only":
                    require(isinstance(array, ast.Variable), "not an array")
                self.expect(array, ARRAY, unless="length-any-target")
                return INT
            case ast.Call():
                return self.type_of_call(expression)

    def type_of_binary(self, binary: ast.Binary) -> Type:
        left, right = self.type_of(binary.left), self.type_of(binary.right)
        wanted = BOOLEAN if binary.operator == "&&" else INT
        match self.fault, binary.operator:
            case ("and-left-only", "&&") | ("times-left-only", "*"):
                require(left == wanted, "bad operand")
            case ("less-same-types", "<") | ("and-same-types", "&&"):
                require(left == right, "bad operand")
            case "plus-either-operand", "+":
                require(wanted in (left, right), "bad operand")
            case "minus-right-only", "-":
                require(right == wanted, "bad operand")
            case _:
                require(left == right == wanted, "bad operand")
        return BOOLEAN if binary.operator == "<" and self.fault != "less-gives-int" else wanted

    def type_of_call(self, call: ast.Call) -> Type:
        receiver = self.type_of(call.receiver)
        if self.fault == "primitive-receiver-is-this" and not is_class(receiver):
            receiver = self.current_class
        method = self.table.method(receiver, call.method)
        if method is None:
            require(self.fault == "unknown-method-is-int" and is_class(receiver), "unknown method")
            return INT
        if self.fault == "method-must-come-first" and self.current_method is not None:
            names = [own.name for own in self.table.classes[self.current_class].methods]
            later = names[names.index(self.current_method.name) + 1 :]
            require(receiver != self.current_class or method.name not in later, "unknown method")
        self.check_arguments(call.arguments, types_of(method.parameters))
        if self.fault == "result-is-receiver-class" and is_class(method.returns):
            return receiver if self.table.is_subtype(receiver, method.returns) else method.returns
        return method.returns

    def check_arguments(self, arguments: tuple[ast.Expression, ...], wanted: list[Type]) -> None:
        actual: list[Type] = []
        for argument in arguments:
            if self.fault == "nested-call-clears-arguments" and isinstance(argument, ast.Call):
                actual.clear()
            actual.append(self.type_of(argument))
        if self.fault == "empty-arguments-unchecked" and not actual:
            return
        require(len(actual) <= len(wanted) or self.fault == "extra-arguments", "too many arguments")
        require(len(actual) >= len(wanted) or self.fault == "missing-arguments", "too few arguments")
        pairs = list(zip(actual, wanted))
        match self.fault:
            case "first-argument-only":
                pairs = pairs[:1]
            case "last-argument-only":
                pairs = pairs[-1:]
            case "arguments-backwards":
                pairs = list(zip(reversed(actual), wanted))
        for given, declared in pairs:
            self.check_flow(given, declared, "argument")
