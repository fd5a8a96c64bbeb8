"""The planted faults. `checker.py` and `core.py` test for them by name."""

from typing import NamedTuple


class Fault(NamedTuple):
    description: str
    witness: str  # a program on which the fault changes the verdict


FAULTS: dict[str, Fault] = {
    # Definitions
    "duplicate-module": Fault("Two modules may have one name.", "module M = struct end module M = struct end"),
    "duplicate-signature": Fault("Two signatures may have one name.", "signature S = sig end signature S = sig end"),
    "modules-and-signatures-clash": Fault(
        "Modules and signatures share a namespace.", "signature M = sig end module M = struct end"
    ),
    "unused-signature-unchecked": Fault(
        "A named signature is checked only if it is used.", "signature S = sig val x : t end"
    ),
    "unknown-signature-is-empty": Fault("An unbound signature is taken to be empty.", "module M : S = struct end"),
    "module-as-signature": Fault(
        "A module's name is accepted as a signature.", "module M = struct end signature S = M"
    ),
    "module-sees-itself": Fault(
        "A module's name is bound within its own body.", "module M = struct val x = 1 val y = M.x end"
    ),
    "alias-unseals": Fault(
        "An alias shows the structure behind a sealed module.",
        "module M : sig end = struct val x = 1 end module N = M module P = struct val y = N.x end",
    ),
    "alias-is-generative": Fault(
        "An alias gets new abstract types.",
        "module M : sig type t val x : t end = struct type t = int val x = 1 end\n"
        "module N = M\n"
        "module P = struct val y = if true then M.x else N.x end",
    ),
    # Signatures
    "duplicate-value-spec": Fault(
        "A signature may list a value twice.", "signature S = sig val x : int val x : int end"
    ),
    "duplicate-type-spec": Fault("A signature may list a type twice.", "signature S = sig type t type t end"),
    "manifest-refines-abstract": Fault(
        "A manifest type may repeat the name of an abstract one.", "signature S = sig type t type t = int end"
    ),
    "type-and-value-specs-clash": Fault(
        "Types and values share a namespace in a signature.", "signature S = sig type t val t : int end"
    ),
    "signature-scope-leaks": Fault(
        "A signature sees the types of the one before it.",
        "signature S = sig type t end signature T = sig val x : t end",
    ),
    "abstract-types-hoisted": Fault(
        "An abstract type is in scope before it is listed.", "signature S = sig val x : t type t end"
    ),
    "manifest-sees-itself": Fault(
        "A manifest type is in scope in its own definition.", "signature S = sig type t = t end"
    ),
    "manifest-not-in-scope": Fault(
        "Later specifications cannot name a manifest type.", "signature S = sig type t = int val x : t end"
    ),
    # Structures
    "duplicate-value": Fault("A structure may define a value twice.", "module M = struct val x = 1 val x = 1 end"),
    "only-adjacent-duplicates": Fault(
        "A value's name is compared only with the previous value's.",
        "module M = struct val x = 1 val y = 1 val x = 1 end",
    ),
    "duplicate-type": Fault("A structure may define a type twice.", "module M = struct type t = int type t = bool end"),
    "same-type-twice": Fault(
        "A type may be defined twice if the definitions agree.", "module M = struct type t = int type t = int end"
    ),
    "types-and-values-clash": Fault(
        "Types and values share a namespace in a structure.", "module M = struct type t = int val t = 1 end"
    ),
    "structure-scope-leaks": Fault(
        "The scope is not reset between structures.", "module M = struct val x = 1 end module N = struct val y = x end"
    ),
    "type-sees-itself": Fault("An abbreviation is in scope in its own definition.", "module M = struct type t = t end"),
    "abbreviation-expanded-once": Fault(
        "An abbreviation of an abbreviation is expanded one step only.",
        "module M = struct type t = int type u = t val x = (fun (y : u) -> y) 1 end",
    ),
    # Open
    "open-unknown-module": Fault("Opening an unbound module does nothing.", "module M = struct open N end"),
    "open-skips-types": Fault(
        "Open brings in values only.", "module M = struct type t = int end module N = struct open M type u = t end"
    ),
    "open-is-exported": Fault(
        "Opened names become components, as with include.",
        "module M = struct val x = 1 end module N = struct open M end module P = struct val y = N.x end",
    ),
    "open-overwrites-export": Fault(
        "A later open changes the exported type of a value of the same name.",
        "module M = struct val x = 1 end\n"
        "module N = struct val x = true open M end\n"
        "module P = struct val y = if N.x then 1 else 2 end",
    ),
    "open-unseals": Fault(
        "Open shows the structure behind a sealed module.",
        "module M : sig end = struct val x = 1 end module N = struct open M val y = x end",
    ),
    "open-rejects-clashes": Fault(
        "Open fails if one of its values is already in scope.",
        "module M = struct val x = 1 end module N = struct val x = 1 open M end",
    ),
    "open-closes-previous": Fault(
        "Only the latest open counts.",
        "module M = struct val x = 1 end module N = struct end module P = struct open M open N val y = x end",
    ),
    "open-does-not-shadow-values": Fault(
        "Values in scope win over opened ones.",
        "module M = struct val x = true end module N = struct val x = 1 open M val y = if x then 1 else 2 end",
    ),
    "open-does-not-shadow-types": Fault(
        "Types in scope win over opened ones.",
        "module M = struct type t = int end module N = struct type t = bool open M val x = (fun (y : t) -> y) 1 end",
    ),
    "opens-hoisted": Fault(
        "Every open takes effect at the start of its structure.",
        "module M = struct val x = 1 end module N = struct val y = x open M end",
    ),
    "opened-value-is-duplicate": Fault(
        "Redefining an opened value counts as a duplicate.",
        "module M = struct val x = 1 end module N = struct open M val x = 1 end",
    ),
    "opened-type-is-duplicate": Fault(
        "Redefining an opened type counts as a duplicate.",
        "module M = struct type t = int end module N = struct open M type t = int end",
    ),
    "value-does-not-shadow-open": Fault(
        "An opened value wins over a later definition.",
        "module M = struct val x = 1 end module N = struct open M val x = true val y = if x then 1 else 2 end",
    ),
    # Matching
    "missing-value": Fault(
        "A structure may lack a value of its signature.", "module M : sig val x : int end = struct end"
    ),
    "missing-abstract-type": Fault("A structure may lack an abstract type.", "module M : sig type t end = struct end"),
    "missing-manifest-type": Fault(
        "A structure may lack a manifest type.", "module M : sig type t = int end = struct end"
    ),
    "no-extra-values": Fault(
        "A structure may have no more values than its signature.", "module M : sig end = struct val x = 1 end"
    ),
    "no-extra-types": Fault(
        "A structure may have no more types than its signature.", "module M : sig end = struct type t = int end"
    ),
    "values-in-order": Fault(
        "Values must come in the signature's order.",
        "module M : sig val x : int val y : int end = struct val y = 1 val x = 1 end",
    ),
    "types-in-order": Fault(
        "Types must come in the signature's order.",
        "module M : sig type t type u end = struct type u = int type t = int end",
    ),
    "manifest-unchecked": Fault(
        "A manifest type is matched as if it were abstract.",
        "module M : sig type t = int end = struct type t = bool end",
    ),
    "manifest-not-realised": Fault(
        "Matching does not substitute in manifest types.",
        "module M : sig type t type u = t end = struct type t = int type u = int end",
    ),
    "value-type-unchecked": Fault(
        "Values are matched by name only.", "module M : sig val x : int end = struct val x = true end"
    ),
    "only-first-value-matched": Fault(
        "Matching returns after comparing the first value's type.",
        "module M : sig val x : int val y : int end = struct val x = 1 val y = true end",
    ),
    "abstract-matches-anything": Fault(
        "Any value matches a specification at an abstract type.",
        "module M : sig type t val x : t end = struct type t = int val x = true end",
    ),
    "opened-names-match": Fault(
        "Opened names satisfy a signature.",
        "module M = struct val x = 1 end module N : sig val x : int end = struct open M end",
    ),
    "alias-not-matched": Fault(
        "A module that is given by name is sealed without matching.",
        "module M = struct end module N : sig val x : int end = M",
    ),
    "signature-remembers-match": Fault(
        "A named signature keeps the types of its first match.",
        "signature S = sig type t val x : t end\n"
        "module M : S = struct type t = int val x = 1 end\n"
        "module N : S = struct type t = bool val x = true end",
    ),
    "matching-captures-paths": Fault(
        "Matching substitutes for another module's abstract type of the same name.",
        "module M : sig type t val x : t end = struct type t = int val x = 1 end\n"
        "module N : sig val y : M.t end = struct type t = int val y = M.x end",
    ),
    "substitution-skips-domain": Fault(
        "Substitution leaves a function's domain alone.",
        "module M : sig type t val f : t -> int end = struct type t = int val f = fun (x : int) -> x end",
    ),
    "substitution-skips-products": Fault(
        "Substitution has no case for products.",
        "module M : sig type t val x : t * int end = struct type t = int val x = (1, 1) end",
    ),
    # Sealing
    "sealing-is-transparent": Fault(
        "Abstract types keep their definitions.",
        "module M : sig type t val x : t end = struct type t = int val x = 1 end\n"
        "module N = struct val y = if true then M.x else 1 end",
    ),
    "sealing-hides-manifest": Fault(
        "Manifest types become abstract.",
        "module M : sig type t = int end = struct type t = int end\n"
        "module N = struct val x = (fun (y : M.t) -> y) 1 end",
    ),
    "manifest-not-sealed": Fault(
        "Manifest types still name the signature's abstract types.",
        "module M : sig type t type u = t end = struct type t = int type u = t end\n"
        "module N = struct val f = fun (x : M.t) -> (fun (y : M.u) -> y) x end",
    ),
    "values-keep-structure-types": Fault(
        "Sealed values keep the types that they had in the structure.",
        "module M : sig type t val x : t end = struct type t = int val x = 1 end\n"
        "module N = struct val y = if true then M.x else 1 end",
    ),
    "hidden-values-visible": Fault(
        "Values that the signature omits can still be named.",
        "module M : sig end = struct val x = 1 end module N = struct val y = M.x end",
    ),
    "hidden-types-visible": Fault(
        "Types that the signature omits can still be named.",
        "module M : sig end = struct type t = int end module N = struct type u = M.t end",
    ),
    "abstract-types-per-signature": Fault(
        "Modules sealed with one named signature share their abstract types.",
        "signature S = sig type t val x : t end\n"
        "module M : S = struct type t = int val x = 1 end\n"
        "module N : S = M\n"
        "module P = struct val y = if true then M.x else N.x end",
    ),
    "resealing-keeps-types": Fault(
        "A type that is already abstract is not made new.",
        "module M : sig type t val x : t end = struct type t = int val x = 1 end\n"
        "module N : sig type t end = M\n"
        "module P = struct val y = (fun (z : N.t) -> z) M.x end",
    ),
    "sealing-changes-original": Fault(
        "Sealing a module under a new name seals the original too.",
        "module M = struct val x = 1 end module N : sig end = M module P = struct val y = M.x end",
    ),
    # Paths and types
    "value-path-falls-back": Fault(
        "M.x finds a local x if M has none.", "module M = struct end module N = struct val x = 1 val y = M.x end"
    ),
    "value-path-prefers-local": Fault(
        "M.x has the type of a local x if there is one.",
        "module M = struct val x = true end module N = struct val x = 1 val y = if M.x then 1 else 2 end",
    ),
    "type-path-prefers-local": Fault(
        "M.t means a local t if there is one.",
        "module M = struct type t = int end module N = struct type t = bool val x = (fun (y : M.t) -> y) 1 end",
    ),
    "type-path-unchecked": Fault(
        "M.t is an abstract type if M has no t.", "module M = struct end module N = struct type u = M.t end"
    ),
    "type-path-not-expanded": Fault(
        "M.t is abstract even if it is an abbreviation.",
        "module M = struct type t = int end module N = struct val x = (fun (y : M.t) -> y) 1 end",
    ),
    "product-not-expanded": Fault("Expansion has no case for products.", "module M = struct type t = u * int end"),
    "equal-skips-domain": Fault(
        "Function types are compared by their ranges only.",
        "module M = struct val x = if true then fun (y : int) -> 1 else fun (y : bool) -> 1 end",
    ),
    "equal-skips-range": Fault(
        "Function types are compared by their domains only.",
        "module M = struct val x = if true then fun (y : int) -> 1 else fun (y : int) -> true end",
    ),
    "equal-skips-second": Fault(
        "Products are compared by their first parts only.",
        "module M = struct val x = if true then (1, 1) else (1, true) end",
    ),
    "abstract-equal-by-name": Fault(
        "Abstract types of one name are equal across modules.",
        "module M : sig type t val x : t end = struct type t = int val x = 1 end\n"
        "module N : sig type t end = struct type t = int end\n"
        "module P = struct val y = (fun (z : N.t) -> z) M.x end",
    ),
    "abstract-equal-by-module": Fault(
        "All abstract types of one module are equal.",
        "module M : sig type t type u val x : t end = struct type t = int type u = int val x = 1 end\n"
        "module N = struct val y = (fun (z : M.u) -> z) M.x end",
    ),
    # Expressions
    "parameter-does-not-shadow": Fault(
        "An outer name wins over a parameter.",
        "module M = struct val x = 1 val f = fun (x : bool) -> if x then 1 else 2 end",
    ),
    "parameter-leaks": Fault(
        "A parameter stays in scope after its function.", "module M = struct val x = (fun (y : int) -> y, y) end"
    ),
    "parameter-removal-unbinds": Fault(
        "Leaving a function also unbinds the name that its parameter shadowed.",
        "module M = struct val x = 1 val y = (fun (x : int) -> x, x) end",
    ),
    "domain-not-expanded": Fault(
        "A function's type keeps the annotation as written.",
        "module M = struct type t = int val x = (fun (y : t) -> y) 1 end",
    ),
    "apply-non-function": Fault("Anything can be applied.", "module M = struct val x = 1 2 end"),
    "argument-unchecked": Fault(
        "An argument may have any type.", "module M = struct val x = (fun (y : int) -> y) true end"
    ),
    "abstract-parameter-takes-anything": Fault(
        "An abstract parameter type is treated as a type variable.",
        "module M : sig type t val x : t end = struct type t = int val x = 1 end\n"
        "module N = struct val y = (fun (z : M.t) -> z) 1 end",
    ),
    "project-function": Fault(
        "Projections take any type with two parts.", "module M = struct val x = fst (fun (y : int) -> y) end"
    ),
    "snd-is-fst": Fault(
        "The second projection has the type of the first.",
        "module M = struct val x = if snd (1, true) then 1 else 2 end",
    ),
    "let-cannot-shadow": Fault(
        "Let rejects a name that is in scope.", "module M = struct val x = let y = 1 in let y = 2 in y end"
    ),
    "let-leaks": Fault(
        "A let's name stays in scope after its body.", "module M = struct val x = (let y = 1 in y, y) end"
    ),
    "condition-unchecked": Fault("A condition may have any type.", "module M = struct val x = if 1 then 1 else 2 end"),
    "branches-unchecked": Fault(
        "The branches of an if may differ.", "module M = struct val x = if true then 1 else true end"
    ),
    "branches-compared-shallowly": Fault(
        "Branches are compared by their outermost type constructor only.",
        "module M = struct val x = if true then (1, 1) else (true, 1) end",
    ),
}
