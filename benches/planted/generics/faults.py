"""The planted faults. `checker.py`, `expressions.py` and `subtyping.py` test for them by name."""

from typing import NamedTuple


class Fault(NamedTuple):
    description: str
    witness: str  # a program on which the fault changes the verdict


FAULTS: dict[str, Fault] = {
    # Definitions and scopes
    "duplicate-definition": Fault(
        "A second definition of a name replaces the first.", "def f[](): Nat = 1; def f[](): Nat = 2; 1"
    ),
    "no-forward-calls": Fault("A definition cannot call a later one.", "def f[](): Nat = g[](); def g[](): Nat = 1; 1"),
    "duplicate-parameter": Fault("Two parameters may have one name.", "def f[](x: Nat, x: Nat): Nat = x; 1"),
    "duplicate-type-parameter": Fault(
        "Two type parameters may have one name.", "def f[A <: Top, A <: Top](): Nat = 1; 1"
    ),
    "type-parameters-leak-into-main": Fault(
        "The main expression sees the type parameters of the last definition.", "def f[A <: Top](): Nat = 1; nil[A]"
    ),
    "let-is-recursive": Fault("A let variable is in scope in its own value.", "let x: Nat = x in x"),
    "let-scope-leaks": Fault("A let variable stays in scope after its body.", "(let x: Nat = 1 in x) + x"),
    "let-keeps-value-type": Fault(
        "A let variable has the type of its value instead of its annotation.", "let x: Top = 1 in x + 1"
    ),
    "lambda-does-not-shadow": Fault(
        "An outer variable hides a lambda's parameter of the same name.", "fun (x: Bool) => fun (x: Nat) => x + 1"
    ),
    # Bounds
    "bound-sees-itself": Fault("A type parameter may occur inside its own bound.", "def f[A <: List[A]](): Nat = 1; 1"),
    "bound-sees-later": Fault("A bound may mention a later type parameter.", "def f[A <: B, B <: Top](): Nat = 1; 1"),
    "bound-sees-nothing": Fault(
        "A bound cannot mention an earlier type parameter.", "def f[A <: Top, B <: A](): Nat = 1; 1"
    ),
    "stale-bound": Fault(
        "A type parameter keeps the bound that its name had in the previous definition.",
        "def f[A <: Top](): Nat = 1; def g[A <: Nat](x: A): Nat = x; 1",
    ),
    # Well-formed types
    "parameter-type-unchecked": Fault(
        "The types of a definition's parameters need not be well formed.", "def f[](x: A): Nat = 1; 1"
    ),
    "let-annotation-unchecked": Fault(
        "The annotation of a let need not be well formed.", "let x: {a: Nat, a: Nat} = {a = 1} in 1"
    ),
    "lambda-annotation-unchecked": Fault("The annotation of a lambda need not be well formed.", "fun (x: A) => 1"),
    "nil-type-unchecked": Fault("The element type of nil need not be well formed.", "nil[A]"),
    "type-argument-unchecked": Fault("A type argument need not be well formed.", "def f[A <: Top](): Nat = 1; f[B]()"),
    "arrow-parameter-unchecked": Fault("Only the result of a function type must be well formed.", "nil[A -> Nat]"),
    "duplicate-label-in-type": Fault("A record type may repeat a label.", "nil[{a: Nat, a: Bool}]"),
    # Subtyping and variance
    "int-below-nat": Fault("Int and Nat are subtypes of each other.", "(1 - 2 as Nat)"),
    "function-not-below-top": Fault("A function type is not a subtype of Top.", "(fun (x: Nat) => x as Top)"),
    "arrow-parameter-covariant": Fault(
        "Function types are covariant in the parameter.", "(fun (x: Nat) => x as Int -> Nat)"
    ),
    "arrow-parameter-invariant": Fault(
        "Function types are invariant in the parameter.", "(fun (x: Int) => x as Nat -> Int)"
    ),
    "list-invariant": Fault("List types are invariant.", "(nil[Nat] as List[Int])"),
    "ref-covariant": Fault("Reference types are covariant.", "(ref[Nat](1) as Ref[Int])"),
    "ref-contents-identical": Fault(
        "Reference contents are compared as written, so the order of their fields matters.",
        "fun (x: Ref[{a: Nat, b: Nat}]) => (x as Ref[{b: Nat, a: Nat}])",
    ),
    "record-no-width": Fault("A record subtype cannot have more fields.", "({a = 1, b = 2} as {a: Nat})"),
    "record-no-depth": Fault("Record types are invariant in their fields.", "({a = 1} as {a: Int})"),
    "record-order-matters": Fault(
        "A record subtype must list the shared fields in the same order.", "({a = 1, b = 2} as {b: Nat, a: Nat})"
    ),
    "record-first-field-only": Fault(
        "Record subtyping returns after the first wanted field.", "({a = 1, b = 2} as {a: Nat, b: Bool})"
    ),
    "record-missing-field-ignored": Fault(
        "Record subtyping compares only the fields that both types have.", "({a = 1} as {a: Nat, b: Nat})"
    ),
    # Subtyping of type variables
    "supertype-variable-promoted": Fault(
        "A constructed type below a variable's bound is below the variable.", "def f[A <: Int](): A = 1; 1"
    ),
    "variables-compared-by-name": Fault(
        "A variable is never a subtype of another variable.", "def f[A <: Top, B <: A](x: B): A = x; 1"
    ),
    "same-bound-same-variable": Fault(
        "Variables with the same bound are subtypes of each other.", "def f[A <: Top, B <: Top](x: A): B = x; 1"
    ),
    "variable-below-bound-only": Fault(
        "A variable's only supertypes are itself, its bound and Top.", "def f[A <: Nat](x: A): Int = x; 1"
    ),
    # Promotion
    "promotion-one-step": Fault(
        "Promotion stops at the first bound, even if that is a variable.",
        "def f[A <: {a: Nat}, B <: A](x: B): Nat = x.a; 1",
    ),
    "apply-no-promotion": Fault(
        "A value whose type is a variable cannot be applied.", "def f[A <: Nat -> Nat](x: A): Nat = x(1); 1"
    ),
    "select-no-promotion": Fault(
        "A value whose type is a variable has no fields.", "def f[A <: {a: Nat}](x: A): Nat = x.a; 1"
    ),
    "list-no-promotion": Fault(
        "A value whose type is a variable is never a list.", "def f[A <: List[Nat]](x: A): Nat = head(x); 1"
    ),
    "ref-no-promotion": Fault(
        "A value whose type is a variable is never a reference.", "def f[A <: Ref[Nat]](x: A): Nat = !x; 1"
    ),
    "plus-no-promotion": Fault(
        "The operands of a sum are not promoted, so its type may be a variable.", "def f[A <: Int](x: A): A = x + x; 1"
    ),
    # Conditionals and joins
    "condition-any-type": Fault("A condition may have any type.", "if 1 then 1 else 2"),
    "condition-exactly-bool": Fault(
        "A condition's type cannot be a variable bounded by Bool.",
        "def f[A <: Bool](x: A): Nat = if x then 1 else 2; 1",
    ),
    "if-else-must-fit-then": Fault(
        "The else branch must be a subtype of the then branch.", "if true then 1 else 1 - 2"
    ),
    "if-has-then-type": Fault(
        "A conditional has the type of its then branch, even if that is the smaller.",
        "(if true then 1 else 1 - 2 as Nat)",
    ),
    "if-promotes-branches": Fault(
        "The branches of a conditional are promoted before they are joined.",
        "def f[A <: Top](x: A): A = if true then x else x; 1",
    ),
    "join-falls-back-to-top": Fault("Unrelated types join at Top.", "if true then 1 else false"),
    "join-falls-back-to-bounds": Fault(
        "Unrelated types are promoted and joined again.", "def f[A <: Int](x: A): Int = if true then x else 1; 1"
    ),
    # Arithmetic and ascription
    "plus-any-comparable": Fault("Any two operands may be added if one's type is below the other's.", "true + false"),
    "plus-always-int": Fault("The sum of two naturals is an Int.", "(1 + 2 as Nat)"),
    "plus-has-left-type": Fault("A sum has the promoted type of its left operand.", "(1 + (1 - 2) as Nat)"),
    "minus-typed-as-plus": Fault("The difference of two naturals is a Nat.", "(1 - 2 as Nat)"),
    "less-checks-left-twice": Fault("A comparison checks its left operand twice and its right one never.", "1 < true"),
    "ascription-casts-down": Fault("An ascription may also name a subtype of its value's type.", "((1 as Top) as Nat)"),
    "ascription-keeps-value-type": Fault(
        "An ascription has the type of its value instead of its annotation.", "(1 as Top) + 1"
    ),
    # Substitution
    "substitution-sequential": Fault(
        "Type parameters are replaced one by one, so a later one captures a variable in an earlier argument.",
        "def f[A <: Top, B <: Top](x: A): A = x; def g[B <: Top](x: B): B = f[B, Nat](x); 1",
    ),
    "substitution-skips-arrow-parameter": Fault(
        "Substitution leaves the parameter of a function type alone.",
        "def f[A <: Top](): A -> A = fun (x: A) => x; f[Nat]()(1)",
    ),
    "substitution-skips-ref": Fault(
        "Substitution does not enter reference types.", "def f[A <: Top](x: Ref[A]): A = !x; f[Nat](ref[Nat](1))"
    ),
    "result-not-substituted": Fault(
        "A call has the callee's result type as declared.", "def f[A <: Top](x: A): A = x; f[Nat](1) + 1"
    ),
    "bound-not-substituted": Fault(
        "A type argument is compared with its bound as declared.", "def f[A <: Top, B <: A](): Nat = 1; f[Int, Nat]()"
    ),
    # Calls
    "bounds-not-enforced": Fault(
        "Type arguments are not compared with their bounds.", "def f[A <: Int](): Nat = 1; f[Bool]()"
    ),
    "first-bound-only": Fault(
        "Only the first type argument is compared with its bound.",
        "def f[A <: Top, B <: Int](): Nat = 1; f[Nat, Bool]()",
    ),
    "type-argument-promoted": Fault(
        "A type argument is promoted before it is compared with its bound.",
        "def f[A <: Top, B <: A](): Nat = f[A, B](); 1",
    ),
    "extra-type-arguments": Fault("Surplus type arguments are ignored.", "def f[](): Nat = 1; f[Nat]()"),
    "missing-arguments": Fault("A call may have too few arguments.", "def f[](x: Nat): Nat = x; f[]()"),
    "last-argument-decides": Fault(
        "Only the last argument must fit its parameter.", "def f[](x: Nat, y: Nat): Nat = x; f[](true, 1)"
    ),
    "callee-bounds-hide-callers": Fault(
        "While arguments are compared, the callee's type parameters hide the caller's of the same name.",
        "def f[A <: Top](x: Int): Int = x; def g[A <: Int](x: A): Int = f[Nat](x); 1",
    ),
    "apply-subtyping-reversed": Fault(
        "An application wants the parameter to be a subtype of the argument.", "(fun (x: Int) => x)(1)"
    ),
    # Records
    "duplicate-label-in-record": Fault("A record may repeat a label.", "{a = 1, a = 2}"),
    "select-promotes-field": Fault(
        "A selected field has the promotion of its type.", "def f[A <: Top](x: {a: A}): A = x.a; 1"
    ),
    # Lists
    "cons-never-widens": Fault("The head of a cons must be a subtype of the tail's elements.", "cons(1 - 2, nil[Nat])"),
    "cons-has-head-type": Fault(
        "The elements of a cons have the type of its head, even if that is the smaller.",
        "(cons(1, nil[Int]) as List[Nat])",
    ),
    "tail-keeps-variable": Fault(
        "A tail has the type of its operand, even if that is a variable.", "def f[A <: List[Nat]](x: A): A = tail(x); 1"
    ),
    "empty-of-anything": Fault("The operand of empty need not be a list.", "empty(1)"),
    # References
    "ref-initial-value-any-type": Fault(
        "The initial value of a reference need not fit its content type.", "ref[Nat](true)"
    ),
    "ref-has-value-type": Fault(
        "A new reference holds the type of its value instead of its annotation.", "(ref[Int](1) as Ref[Int])"
    ),
    "assign-either-direction": Fault(
        "An assigned value may also have a supertype of the content type.", "ref[Nat](1) := 1 - 2"
    ),
    "assign-has-value-type": Fault(
        "An assignment has the type of its value instead of the content type.", "(ref[Int](1) := 1 as Nat)"
    ),
}
