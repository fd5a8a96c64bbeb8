"""The typechecker."""

from collections.abc import Mapping, Sequence

from . import syntax as s

Env = Mapping[str, s.Type]


class IllTyped(Exception):
    """The program breaks a typing rule."""


def accepts(program: s.Program) -> bool:
    """Whether the program is well typed."""
    try:
        Checker().check_program(program)
    except IllTyped:
        return False
    return True


class Checker:
    def __init__(self) -> None:
        self.defs: dict[str, s.Def] = {}
        self.bounds: dict[str, s.Type] = {}  # of the type variables in scope

    # Programs

    def check_program(self, program: s.Program) -> s.Type:
        self.check_distinct([definition.name for definition in program.defs])
        self.defs = {definition.name: definition for definition in program.defs}
        for definition in program.defs:
            self.check_def(definition)
        self.bounds = {}
        return self.type_of(program.main, {})

    def check_def(self, definition: s.Def) -> None:
        self.enter_bounds(definition)
        env = self.parameter_env(definition)
        self.check_type(definition.result)
        self.expect(definition.body, definition.result, env)

    def enter_bounds(self, definition: s.Def) -> None:
        """A bound may mention only the type parameters before it."""
        self.check_distinct([name for name, _ in definition.bounds])
        self.bounds = {}
        for name, bound in definition.bounds:
            self.check_type(bound)
            self.bounds[name] = bound

    def parameter_env(self, definition: s.Def) -> Env:
        self.check_distinct([name for name, _ in definition.parameters])
        for _, annotation in definition.parameters:
            self.check_type(annotation)
        return dict(definition.parameters)

    def check_distinct(self, names: Sequence[str]) -> None:
        if len(set(names)) != len(names):
            raise IllTyped("a name is declared twice")

    # Types

    def check_type(self, t: s.Type) -> None:
        match t:
            case s.TypeVar(name):
                if name not in self.bounds:
                    raise IllTyped(f"unbound type variable {name}")
            case s.Arrow(parameter, result):
                self.check_type(parameter)
                self.check_type(result)
            case s.ListType(element):
                self.check_type(element)
            case s.RefType(content):
                self.check_type(content)
            case s.RecordType(fields):
                self.check_distinct([label for label, _ in fields])
                for _, field in fields:
                    self.check_type(field)

    def substitute(self, t: s.Type, mapping: Env) -> s.Type:
        """Replace all the variables at once."""
        match t:
            case s.TypeVar(name):
                # The callee may not have been checked yet.
                if name not in mapping:
                    raise IllTyped(f"unbound type variable {name}")
                return mapping[name]
            case s.Arrow(parameter, result):
                return s.Arrow(self.substitute(parameter, mapping), self.substitute(result, mapping))
            case s.ListType(element):
                return s.ListType(self.substitute(element, mapping))
            case s.RefType(content):
                return s.RefType(self.substitute(content, mapping))
            case s.RecordType(fields):
                return s.RecordType(tuple((label, self.substitute(field, mapping)) for label, field in fields))
        return t

    def promote(self, t: s.Type) -> s.Type:
        """The least supertype that is no variable."""
        while isinstance(t, s.TypeVar):
            t = self.bounds[t.name]
        return t

    # Subtyping

    def is_subtype(self, sub: s.Type, sup: s.Type) -> bool:
        if sup == s.TOP:
            return True
        match sub, sup:
            case s.Base(), s.Base():
                return self.base_subtype(sub, sup)
            case s.TypeVar() as variable, _:
                return self.variable_subtype(variable, sup)
            case s.Arrow() as left, s.Arrow() as right:
                return self.arrow_subtype(left, right)
            case s.ListType() as left, s.ListType() as right:
                return self.list_subtype(left, right)
            case s.RefType() as left, s.RefType() as right:
                return self.ref_subtype(left, right)
            case s.RecordType() as left, s.RecordType() as right:
                return self.record_subtype(left, right)
        return False

    def base_subtype(self, sub: s.Type, sup: s.Type) -> bool:
        return sub == sup or (sub == s.NAT and sup == s.INT)

    def variable_subtype(self, sub: s.TypeVar, sup: s.Type) -> bool:
        return sub == sup or self.is_subtype(self.bounds[sub.name], sup)

    def arrow_subtype(self, sub: s.Arrow, sup: s.Arrow) -> bool:
        return self.is_subtype(sup.parameter, sub.parameter) and self.is_subtype(sub.result, sup.result)

    def list_subtype(self, sub: s.ListType, sup: s.ListType) -> bool:
        return self.is_subtype(sub.element, sup.element)

    def ref_subtype(self, sub: s.RefType, sup: s.RefType) -> bool:
        return self.is_subtype(sub.content, sup.content) and self.is_subtype(sup.content, sub.content)

    def record_subtype(self, sub: s.RecordType, sup: s.RecordType) -> bool:
        fields = dict(sub.fields)
        return all(label in fields and self.is_subtype(fields[label], wanted) for label, wanted in sup.fields)

    def check_subtype(self, sub: s.Type, sup: s.Type) -> None:
        if not self.is_subtype(sub, sup):
            raise IllTyped("not a subtype")

    def larger(self, first: s.Type, second: s.Type) -> s.Type:
        if self.is_subtype(first, second):
            return second
        self.check_subtype(second, first)
        return first

    # Expressions

    def expect(self, e: s.Expr, wanted: s.Type, env: Env) -> None:
        self.check_subtype(self.type_of(e, env), wanted)

    def type_of(self, e: s.Expr, env: Env) -> s.Type:
        match e:
            case s.Number():
                return s.NAT
            case s.Boolean():
                return s.BOOL
            case s.Var():
                return self.type_of_var(e, env)
            case s.Binary("+"):
                return self.type_of_plus(e, env)
            case s.Binary("-"):
                return self.type_of_minus(e, env)
            case s.Binary("<"):
                return self.type_of_less(e, env)
            case s.If():
                return self.type_of_if(e, env)
            case s.Let():
                return self.type_of_let(e, env)
            case s.Ascribe():
                return self.type_of_ascribe(e, env)
            case s.Lambda():
                return self.type_of_lambda(e, env)
            case s.Apply():
                return self.type_of_apply(e, env)
            case s.Call():
                return self.type_of_call(e, env)
            case s.Record():
                return self.type_of_record(e, env)
            case s.Select():
                return self.type_of_select(e, env)
            case s.Nil():
                return self.type_of_nil(e)
            case s.Cons():
                return self.type_of_cons(e, env)
            case s.ListOp("head"):
                return self.type_of_head(e, env)
            case s.ListOp("tail"):
                return self.type_of_tail(e, env)
            case s.ListOp("empty"):
                return self.type_of_empty(e, env)
            case s.NewRef():
                return self.type_of_new_ref(e, env)
            case s.Deref():
                return self.type_of_deref(e, env)
            case s.Assign():
                return self.type_of_assign(e, env)
        raise AssertionError(f"unknown expression {e}")

    def type_of_var(self, e: s.Var, env: Env) -> s.Type:
        if e.name not in env:
            raise IllTyped(f"unbound variable {e.name}")
        return env[e.name]

    def type_of_plus(self, e: s.Binary, env: Env) -> s.Type:
        left = self.promote(self.type_of(e.left, env))
        right = self.promote(self.type_of(e.right, env))
        result = self.larger(left, right)
        self.check_subtype(result, s.INT)
        return result

    def type_of_minus(self, e: s.Binary, env: Env) -> s.Type:
        self.expect(e.left, s.INT, env)
        self.expect(e.right, s.INT, env)
        return s.INT

    def type_of_less(self, e: s.Binary, env: Env) -> s.Type:
        self.expect(e.left, s.INT, env)
        self.expect(e.right, s.INT, env)
        return s.BOOL

    def type_of_if(self, e: s.If, env: Env) -> s.Type:
        self.expect(e.condition, s.BOOL, env)
        return self.larger(self.type_of(e.then, env), self.type_of(e.otherwise, env))

    def type_of_let(self, e: s.Let, env: Env) -> s.Type:
        self.check_type(e.annotation)
        self.expect(e.value, e.annotation, env)
        return self.type_of(e.body, {**env, e.name: e.annotation})

    def type_of_ascribe(self, e: s.Ascribe, env: Env) -> s.Type:
        self.check_type(e.annotation)
        self.expect(e.value, e.annotation, env)
        return e.annotation

    # Functions

    def type_of_lambda(self, e: s.Lambda, env: Env) -> s.Type:
        self.check_type(e.annotation)
        return s.Arrow(e.annotation, self.type_of(e.body, {**env, e.name: e.annotation}))

    def type_of_apply(self, e: s.Apply, env: Env) -> s.Type:
        function = self.promote(self.type_of(e.function, env))
        if not isinstance(function, s.Arrow):
            raise IllTyped("not a function")
        self.expect(e.argument, function.parameter, env)
        return function.result

    def type_of_call(self, e: s.Call, env: Env) -> s.Type:
        if e.name not in self.defs:
            raise IllTyped(f"unknown definition {e.name}")
        callee = self.defs[e.name]
        mapping = self.instantiate(callee, e.type_arguments)
        self.check_bounds(callee, mapping)
        self.check_arguments(callee, mapping, e.arguments, env)
        return self.substitute(callee.result, mapping)

    def instantiate(self, callee: s.Def, type_arguments: Sequence[s.Type]) -> Env:
        if len(type_arguments) != len(callee.bounds):
            raise IllTyped("wrong number of type arguments")
        for argument in type_arguments:
            self.check_type(argument)
        return {name: argument for (name, _), argument in zip(callee.bounds, type_arguments)}

    def check_bounds(self, callee: s.Def, mapping: Env) -> None:
        for name, bound in callee.bounds:
            self.check_subtype(mapping[name], self.substitute(bound, mapping))

    def check_arguments(self, callee: s.Def, mapping: Env, arguments: Sequence[s.Expr], env: Env) -> None:
        if len(arguments) != len(callee.parameters):
            raise IllTyped("wrong number of arguments")
        for argument, (_, parameter) in zip(arguments, callee.parameters):
            self.expect(argument, self.substitute(parameter, mapping), env)

    # Records

    def type_of_record(self, e: s.Record, env: Env) -> s.Type:
        self.check_distinct([label for label, _ in e.fields])
        return s.RecordType(tuple((label, self.type_of(value, env)) for label, value in e.fields))

    def type_of_select(self, e: s.Select, env: Env) -> s.Type:
        record = self.promote(self.type_of(e.record, env))
        if not isinstance(record, s.RecordType):
            raise IllTyped("not a record")
        fields = dict(record.fields)
        if e.label not in fields:
            raise IllTyped(f"no field {e.label}")
        return fields[e.label]

    # Lists

    def element_of(self, e: s.Expr, env: Env) -> s.Type:
        t = self.promote(self.type_of(e, env))
        if not isinstance(t, s.ListType):
            raise IllTyped("not a list")
        return t.element

    def type_of_nil(self, e: s.Nil) -> s.Type:
        self.check_type(e.element)
        return s.ListType(e.element)

    def type_of_cons(self, e: s.Cons, env: Env) -> s.Type:
        return s.ListType(self.larger(self.type_of(e.head, env), self.element_of(e.tail, env)))

    def type_of_head(self, e: s.ListOp, env: Env) -> s.Type:
        return self.element_of(e.operand, env)

    def type_of_tail(self, e: s.ListOp, env: Env) -> s.Type:
        return s.ListType(self.element_of(e.operand, env))

    def type_of_empty(self, e: s.ListOp, env: Env) -> s.Type:
        self.element_of(e.operand, env)
        return s.BOOL

    # References

    def content_of(self, e: s.Expr, env: Env) -> s.Type:
        t = self.promote(self.type_of(e, env))
        if not isinstance(t, s.RefType):
            raise IllTyped("not a reference")
        return t.content

    def type_of_new_ref(self, e: s.NewRef, env: Env) -> s.Type:
        self.check_type(e.content)
        self.expect(e.value, e.content, env)
        return s.RefType(e.content)

    def type_of_deref(self, e: s.Deref, env: Env) -> s.Type:
        return self.content_of(e.reference, env)

    def type_of_assign(self, e: s.Assign, env: Env) -> s.Type:
        content = self.content_of(e.reference, env)
        self.expect(e.value, content, env)
        return content
