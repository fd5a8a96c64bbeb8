"""Well-formed types, substitution, promotion, subtyping and joins. Each `self.fault == ...` is a planted fault."""

from collections.abc import Mapping, Sequence

from . import syntax as s

Env = Mapping[str, s.Type]


class IllTyped(Exception):
    """The program breaks a typing rule."""


class TypeRules:
    def __init__(self, fault: str | None) -> None:
        self.fault = fault
        self.bounds: dict[str, s.Type] = {}  # of the type variables in scope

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
                if self.fault != "arrow-parameter-unchecked":
                    self.check_type(parameter)
                self.check_type(result)
            case s.ListType(element):
                self.check_type(element)
            case s.RefType(content):
                self.check_type(content)
            case s.RecordType(fields):
                if self.fault != "duplicate-label-in-type":
                    self.check_distinct([label for label, _ in fields])
                for _, field in fields:
                    self.check_type(field)

    def substitute(self, t: s.Type, mapping: Env) -> s.Type:
        """Replace all the variables at once."""
        if self.fault == "substitution-sequential":
            unchanged = {name: s.TypeVar(name) for name in [*self.bounds, *mapping]}
            for name, argument in mapping.items():
                t = self.replace(t, {**unchanged, name: argument})
            return t
        return self.replace(t, mapping)

    def replace(self, t: s.Type, mapping: Env) -> s.Type:
        match t:
            case s.TypeVar(name):
                # The callee may not have been checked yet.
                if name not in mapping:
                    raise IllTyped(f"unbound type variable {name}")
                return mapping[name]
            case s.Arrow(parameter, result):
                if self.fault != "substitution-skips-arrow-parameter":
                    parameter = self.replace(parameter, mapping)
                return s.Arrow(parameter, self.replace(result, mapping))
            case s.ListType(element):
                return s.ListType(self.replace(element, mapping))
            case s.RefType(content) if self.fault != "substitution-skips-ref":
                return s.RefType(self.replace(content, mapping))
            case s.RecordType(fields):
                return s.RecordType(tuple((label, self.replace(field, mapping)) for label, field in fields))
        return t

    def bound_of(self, variable: s.TypeVar) -> s.Type:
        """Only a fault lets an unbound variable get this far, and its bound is then Top."""
        return self.bounds.get(variable.name, s.TOP)

    def promote(self, t: s.Type) -> s.Type:
        """The least supertype that is no variable."""
        if not isinstance(t, s.TypeVar):
            return t
        # A fault may admit a cycle of bounds. Recursion then overflows, where a loop would hang.
        return self.bound_of(t) if self.fault == "promotion-one-step" else self.promote(self.bound_of(t))

    # Subtyping

    def is_subtype(self, sub: s.Type, sup: s.Type) -> bool:
        if sup == s.TOP:
            return self.fault != "function-not-below-top" or not isinstance(sub, s.Arrow)
        if self.fault == "supertype-variable-promoted" and not isinstance(sub, s.TypeVar):
            sup = self.promote(sup)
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
        if self.fault == "int-below-nat" and sub == s.INT and sup == s.NAT:
            return True
        return sub == sup or (sub == s.NAT and sup == s.INT)

    def variable_subtype(self, sub: s.TypeVar, sup: s.Type) -> bool:
        bound = self.bound_of(sub)
        if self.fault == "variables-compared-by-name" and isinstance(sup, s.TypeVar):
            return sub == sup
        if self.fault == "same-bound-same-variable" and isinstance(sup, s.TypeVar) and bound == self.bound_of(sup):
            return True
        if self.fault == "variable-below-bound-only":
            return sup in (sub, bound)
        return sub == sup or self.is_subtype(bound, sup)

    def arrow_subtype(self, sub: s.Arrow, sup: s.Arrow) -> bool:
        if self.fault == "arrow-parameter-covariant":
            parameter_fits = self.is_subtype(sub.parameter, sup.parameter)
        elif self.fault == "arrow-parameter-invariant":
            parameter_fits = self.equivalent(sub.parameter, sup.parameter)
        else:
            parameter_fits = self.is_subtype(sup.parameter, sub.parameter)
        return parameter_fits and self.is_subtype(sub.result, sup.result)

    def list_subtype(self, sub: s.ListType, sup: s.ListType) -> bool:
        if self.fault == "list-invariant":
            return self.equivalent(sub.element, sup.element)
        return self.is_subtype(sub.element, sup.element)

    def ref_subtype(self, sub: s.RefType, sup: s.RefType) -> bool:
        if self.fault == "ref-covariant":
            return self.is_subtype(sub.content, sup.content)
        if self.fault == "ref-contents-identical":
            return sub.content == sup.content
        return self.equivalent(sub.content, sup.content)

    def record_subtype(self, sub: s.RecordType, sup: s.RecordType) -> bool:
        fields = dict(sub.fields)
        required = sup.fields[:1] if self.fault == "record-first-field-only" else sup.fields
        if self.fault == "record-no-width" and len(sub.fields) != len(sup.fields):
            return False
        if self.fault == "record-order-matters":
            labels = [label for label, _ in required]
            if [label for label in fields if label in labels] != labels:
                return False
        if self.fault == "record-missing-field-ignored":
            required = tuple((label, wanted) for label, wanted in required if label in fields)
        fits = self.equivalent if self.fault == "record-no-depth" else self.is_subtype
        return all(label in fields and fits(fields[label], wanted) for label, wanted in required)

    def equivalent(self, first: s.Type, second: s.Type) -> bool:
        return self.is_subtype(first, second) and self.is_subtype(second, first)

    def check_subtype(self, sub: s.Type, sup: s.Type) -> None:
        if not self.is_subtype(sub, sup):
            raise IllTyped("not a subtype")

    # Joins

    def larger(self, first: s.Type, second: s.Type) -> s.Type:
        if self.is_subtype(first, second):
            return second
        if self.fault == "join-falls-back-to-top" and not self.is_subtype(second, first):
            return s.TOP
        if self.fault == "join-falls-back-to-bounds" and not self.is_subtype(second, first):
            first, second = self.promote(first), self.promote(second)
            if self.is_subtype(first, second):
                return second
        self.check_subtype(second, first)
        return first
