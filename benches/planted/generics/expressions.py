"""Checks expressions. Each `self.fault == ...` is a planted fault."""

from collections.abc import Sequence

from . import syntax as s
from .subtyping import Env, IllTyped, TypeRules


class ExpressionChecker(TypeRules):
    def __init__(self, fault: str | None) -> None:
        super().__init__(fault)
        self.defs: dict[str, s.Def] = {}

    def expect(self, e: s.Expr, wanted: s.Type, env: Env) -> None:
        self.check_subtype(self.type_of(e, env), wanted)

    def promoted_type_of(self, e: s.Expr, env: Env, unless: str) -> s.Type:
        """The promoted type of an expression, or its plain type under the fault `unless`."""
        t = self.type_of(e, env)
        return t if self.fault == unless else self.promote(t)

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
        left = self.promoted_type_of(e.left, env, unless="plus-no-promotion")
        right = self.promoted_type_of(e.right, env, unless="plus-no-promotion")
        result = self.larger(left, right)
        if self.fault != "plus-any-comparable":
            self.check_subtype(result, s.INT)
        if self.fault == "plus-always-int":
            return s.INT
        return left if self.fault == "plus-has-left-type" else result

    def type_of_minus(self, e: s.Binary, env: Env) -> s.Type:
        if self.fault == "minus-typed-as-plus":
            return self.type_of_plus(e, env)
        self.expect(e.left, s.INT, env)
        self.expect(e.right, s.INT, env)
        return s.INT

    def type_of_less(self, e: s.Binary, env: Env) -> s.Type:
        self.expect(e.left, s.INT, env)
        self.expect(e.left if self.fault == "less-checks-left-twice" else e.right, s.INT, env)
        return s.BOOL

    def type_of_if(self, e: s.If, env: Env) -> s.Type:
        condition = self.type_of(e.condition, env)
        if self.fault == "condition-exactly-bool" and condition != s.BOOL:
            raise IllTyped("not a boolean")
        if self.fault != "condition-any-type":
            self.check_subtype(condition, s.BOOL)
        then, otherwise = self.type_of(e.then, env), self.type_of(e.otherwise, env)
        if self.fault == "if-else-must-fit-then":
            self.check_subtype(otherwise, then)
        if self.fault == "if-promotes-branches":
            then, otherwise = self.promote(then), self.promote(otherwise)
        result = self.larger(then, otherwise)
        return then if self.fault == "if-has-then-type" else result

    def type_of_let(self, e: s.Let, env: Env) -> s.Type:
        if self.fault != "let-annotation-unchecked":
            self.check_type(e.annotation)
        inner = {**env, e.name: e.annotation}
        value = self.type_of(e.value, inner if self.fault == "let-is-recursive" else env)
        self.check_subtype(value, e.annotation)
        if self.fault == "let-keeps-value-type":
            inner[e.name] = value
        if self.fault == "let-scope-leaks" and isinstance(env, dict):
            env[e.name] = e.annotation
            return self.type_of(e.body, env)
        return self.type_of(e.body, inner)

    def type_of_ascribe(self, e: s.Ascribe, env: Env) -> s.Type:
        self.check_type(e.annotation)
        value = self.type_of(e.value, env)
        if self.fault != "ascription-casts-down" or not self.is_subtype(e.annotation, value):
            self.check_subtype(value, e.annotation)
        return value if self.fault == "ascription-keeps-value-type" else e.annotation

    # Functions

    def type_of_lambda(self, e: s.Lambda, env: Env) -> s.Type:
        if self.fault != "lambda-annotation-unchecked":
            self.check_type(e.annotation)
        inner = {**env, e.name: e.annotation}
        if self.fault == "lambda-does-not-shadow":
            inner.update(env)
        return s.Arrow(e.annotation, self.type_of(e.body, inner))

    def type_of_apply(self, e: s.Apply, env: Env) -> s.Type:
        function = self.promoted_type_of(e.function, env, unless="apply-no-promotion")
        if not isinstance(function, s.Arrow):
            raise IllTyped("not a function")
        if self.fault == "apply-subtyping-reversed":
            self.check_subtype(function.parameter, self.type_of(e.argument, env))
        else:
            self.expect(e.argument, function.parameter, env)
        return function.result

    def type_of_call(self, e: s.Call, env: Env) -> s.Type:
        if e.name not in self.defs:
            raise IllTyped(f"unknown definition {e.name}")
        callee = self.defs[e.name]
        mapping = self.instantiate(callee, e.type_arguments)
        self.check_bounds(callee, mapping)
        self.check_arguments(callee, mapping, e.arguments, env)
        if self.fault == "result-not-substituted":
            return callee.result
        return self.substitute(callee.result, mapping)

    def instantiate(self, callee: s.Def, type_arguments: Sequence[s.Type]) -> Env:
        if self.fault == "extra-type-arguments":
            type_arguments = type_arguments[: len(callee.bounds)]
        if len(type_arguments) != len(callee.bounds):
            raise IllTyped("wrong number of type arguments")
        if self.fault != "type-argument-unchecked":
            for argument in type_arguments:
                self.check_type(argument)
        return {name: argument for (name, _), argument in zip(callee.bounds, type_arguments)}

    def check_bounds(self, callee: s.Def, mapping: Env) -> None:
        if self.fault == "bounds-not-enforced":
            return
        for name, bound in callee.bounds[:1] if self.fault == "first-bound-only" else callee.bounds:
            limit = bound if self.fault == "bound-not-substituted" else self.substitute(bound, mapping)
            argument = self.promote(mapping[name]) if self.fault == "type-argument-promoted" else mapping[name]
            self.check_subtype(argument, limit)

    def check_arguments(self, callee: s.Def, mapping: Env, arguments: Sequence[s.Expr], env: Env) -> None:
        excused = self.fault == "missing-arguments" and len(arguments) < len(callee.parameters)
        if len(arguments) != len(callee.parameters) and not excused:
            raise IllTyped("wrong number of arguments")
        actuals = [self.type_of(argument, env) for argument in arguments]
        pairs = list(zip(actuals, callee.parameters))
        scope = self.bounds
        if self.fault == "callee-bounds-hide-callers":
            self.bounds = {**scope, **dict(callee.bounds)}
        for actual, (_, parameter) in pairs[-1:] if self.fault == "last-argument-decides" else pairs:
            self.check_subtype(actual, self.substitute(parameter, mapping))
        self.bounds = scope

    # Records

    def type_of_record(self, e: s.Record, env: Env) -> s.Type:
        if self.fault != "duplicate-label-in-record":
            self.check_distinct([label for label, _ in e.fields])
        return s.RecordType(tuple((label, self.type_of(value, env)) for label, value in e.fields))

    def type_of_select(self, e: s.Select, env: Env) -> s.Type:
        record = self.promoted_type_of(e.record, env, unless="select-no-promotion")
        if not isinstance(record, s.RecordType):
            raise IllTyped("not a record")
        fields = dict(record.fields)
        if e.label not in fields:
            raise IllTyped(f"no field {e.label}")
        return self.promote(fields[e.label]) if self.fault == "select-promotes-field" else fields[e.label]

    # Lists

    def element_of(self, e: s.Expr, env: Env) -> s.Type:
        t = self.promoted_type_of(e, env, unless="list-no-promotion")
        if not isinstance(t, s.ListType):
            raise IllTyped("not a list")
        return t.element

    def type_of_nil(self, e: s.Nil) -> s.Type:
        if self.fault != "nil-type-unchecked":
            self.check_type(e.element)
        return s.ListType(e.element)

    def type_of_cons(self, e: s.Cons, env: Env) -> s.Type:
        head, element = self.type_of(e.head, env), self.element_of(e.tail, env)
        if self.fault == "cons-never-widens":
            self.check_subtype(head, element)
        joined = self.larger(head, element)
        return s.ListType(head if self.fault == "cons-has-head-type" else joined)

    def type_of_head(self, e: s.ListOp, env: Env) -> s.Type:
        return self.element_of(e.operand, env)

    def type_of_tail(self, e: s.ListOp, env: Env) -> s.Type:
        element = self.element_of(e.operand, env)
        return self.type_of(e.operand, env) if self.fault == "tail-keeps-variable" else s.ListType(element)

    def type_of_empty(self, e: s.ListOp, env: Env) -> s.Type:
        if self.fault == "empty-of-anything":
            self.type_of(e.operand, env)
        else:
            self.element_of(e.operand, env)
        return s.BOOL

    # References

    def content_of(self, e: s.Expr, env: Env) -> s.Type:
        t = self.promoted_type_of(e, env, unless="ref-no-promotion")
        if not isinstance(t, s.RefType):
            raise IllTyped("not a reference")
        return t.content

    def type_of_new_ref(self, e: s.NewRef, env: Env) -> s.Type:
        self.check_type(e.content)
        value = self.type_of(e.value, env)
        if self.fault != "ref-initial-value-any-type":
            self.check_subtype(value, e.content)
        return s.RefType(value if self.fault == "ref-has-value-type" else e.content)

    def type_of_deref(self, e: s.Deref, env: Env) -> s.Type:
        return self.content_of(e.reference, env)

    def type_of_assign(self, e: s.Assign, env: Env) -> s.Type:
        content = self.content_of(e.reference, env)
        value = self.type_of(e.value, env)
        if self.fault != "assign-either-direction" or not self.is_subtype(content, value):
            self.check_subtype(value, content)
        return value if self.fault == "assign-has-value-type" else content
