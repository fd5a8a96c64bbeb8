"""Checks signatures, structures and sealing. Each `self.fault == ...` is a planted fault."""

from . import syntax as s
from .core import CoreChecker, Env, IllTyped, lookup, require
from .faults import FAULTS


def accepts(program: s.Program, fault: str | None = None) -> bool:
    """Whether the program is well typed, by the correct checker or by the one with this fault."""
    if fault is not None and fault not in FAULTS:
        raise ValueError(f"no fault is called {fault}")
    try:
        Checker(fault).program(program)
    except IllTyped:
        return False
    return True


def uses_signature(program: s.Program, name: str) -> bool:
    return any(name == (d.signature if isinstance(d, s.Module) else d.body) for d in program)


class Checker(CoreChecker):
    def __init__(self, fault: str | None) -> None:
        super().__init__(fault)
        self.signatures: dict[str, Env] = {}
        # Only faults read the rest.
        self.unsealed: dict[str, Env] = {}
        self.first_realisations: dict[str, dict[str, s.Type]] = {}
        self.last_scope = Env()
        self.last_signature = Env()

    def program(self, program: s.Program) -> None:
        for definition in program:
            name = definition.name
            if self.fault == "modules-and-signatures-clash":
                require(name not in self.modules and name not in self.signatures, "duplicate name")
            if isinstance(definition, s.Module):
                require(self.fault == "duplicate-module" or name not in self.modules, "duplicate module")
                self.modules[name] = self.module(definition)
            else:
                require(self.fault == "duplicate-signature" or name not in self.signatures, "duplicate signature")
                skipped = self.fault == "unused-signature-unchecked" and not uses_signature(program, name)
                self.signatures[name] = Env() if skipped else self.signature(definition.body)

    def module(self, module: s.Module) -> Env:
        wanted = None if module.signature is None else self.signature(module.signature)
        actual = self.unsealed[module.name] = self.structure(module.name, module.body)
        if wanted is None:
            return actual
        if self.fault == "opened-names-match" and not isinstance(module.body, str):
            actual = Env(self.last_scope.types | actual.types, self.last_scope.values | actual.values)
        if self.fault != "alias-not-matched" or not isinstance(module.body, str):
            self.match_components(actual, wanted)
            self.match_types(module, actual, wanted)
        sealed = self.seal(module, actual, wanted)
        if self.fault == "sealing-changes-original" and isinstance(module.body, str):
            self.modules[module.body] = sealed
        return sealed

    def signature(self, signature: s.SigExp) -> Env:
        if isinstance(signature, str):
            if self.fault == "unknown-signature-is-empty":
                return self.signatures.get(signature, Env())
            if self.fault == "module-as-signature" and signature not in self.signatures:
                return lookup(self.modules, signature)
            return lookup(self.signatures, signature)
        scope = self.last_signature.copy() if self.fault == "signature-scope-leaks" else Env()
        if self.fault == "abstract-types-hoisted":
            for spec in signature:
                if isinstance(spec, s.TypeSpec) and spec.manifest is None:
                    scope.types[spec.name] = s.Abstract(None, spec.name)
        own = Env()
        for spec in signature:
            if self.fault == "type-and-value-specs-clash":
                require(spec.name not in own.types and spec.name not in own.values, "duplicate name")
            if isinstance(spec, s.TypeSpec):
                self.type_spec(scope, own, spec)
            else:
                require(self.fault == "duplicate-value-spec" or spec.name not in own.values, "duplicate value")
                own.values[spec.name] = self.expand(scope, spec.type)
        self.last_signature = own
        return own

    def type_spec(self, scope: Env, own: Env, spec: s.TypeSpec) -> None:
        abstract = s.Abstract(None, spec.name)
        refines = spec.manifest is not None and own.types.get(spec.name) == abstract
        excused = self.fault == "duplicate-type-spec" or (self.fault == "manifest-refines-abstract" and refines)
        require(excused or spec.name not in own.types, "duplicate type")
        if self.fault == "manifest-sees-itself":
            scope.types[spec.name] = abstract
        own.types[spec.name] = abstract if spec.manifest is None else self.expand(scope, spec.manifest)
        if self.fault != "manifest-not-in-scope" or spec.manifest is None:
            scope.types[spec.name] = own.types[spec.name]

    def structure(self, name: str, structure: s.StrExp) -> Env:
        if isinstance(structure, str):
            return self.alias(name, structure)
        scope = self.last_scope if self.fault == "structure-scope-leaks" else Env()
        own = Env()
        if self.fault == "module-sees-itself":
            self.modules[name] = own
        if self.fault == "opens-hoisted":
            structure = tuple(sorted(structure, key=lambda decl: not isinstance(decl, s.Open)))
        for decl in structure:
            if isinstance(decl, s.Open):
                self.open(scope, own, decl.module)
                continue
            if self.fault == "types-and-values-clash":
                require(decl.name not in own.types and decl.name not in own.values, "duplicate name")
            if isinstance(decl, s.TypeDecl):
                self.type_decl(scope, own, decl)
            else:
                self.val_decl(scope, own, decl)
        if self.fault == "open-is-exported":
            own = Env(scope.types | own.types, scope.values | own.values)
        if self.fault == "open-overwrites-export":
            own.values = {name: scope.values[name] for name in own.values}
        self.last_scope = scope
        return own

    def alias(self, name: str, original: str) -> Env:
        module = lookup(self.modules, original)
        if self.fault == "alias-unseals":
            return self.unsealed[original]
        if self.fault == "alias-is-generative":
            new: dict[s.Type, s.Type] = {s.Abstract(original, t): s.Abstract(name, t) for t in module.types}
            return Env(self.substitute_all(new, module.types), self.substitute_all(new, module.values))
        return module

    def type_decl(self, scope: Env, own: Env, decl: s.TypeDecl) -> None:
        taken = scope.types if self.fault == "opened-type-is-duplicate" else own.types
        if self.fault == "type-sees-itself":
            scope.types[decl.name] = s.TypeName(decl.name)
        type = self.expand(scope, decl.type)
        excused = self.fault == "duplicate-type" or (self.fault == "same-type-twice" and taken.get(decl.name) == type)
        require(excused or decl.name not in taken, "duplicate type")
        if self.fault == "abbreviation-expanded-once" and isinstance(decl.type, s.TypeName):
            type = decl.type
        scope.types[decl.name] = own.types[decl.name] = type

    def val_decl(self, scope: Env, own: Env, decl: s.ValDecl) -> None:
        taken = list(scope.values if self.fault == "opened-value-is-duplicate" else own.values)
        if self.fault == "only-adjacent-duplicates":
            taken = taken[-1:]
        require(self.fault == "duplicate-value" or decl.name not in taken, "duplicate value")
        own.values[decl.name] = self.typeof(scope, decl.exp)
        if self.fault != "value-does-not-shadow-open" or decl.name not in scope.values:
            scope.values[decl.name] = own.values[decl.name]

    def open(self, scope: Env, own: Env, name: str) -> None:
        if self.fault == "open-unknown-module" and name not in self.modules:
            return
        module = lookup(self.modules, name)
        if self.fault == "open-unseals":
            module = self.unsealed[name]
        if self.fault == "open-rejects-clashes":
            require(scope.values.keys().isdisjoint(module.values), "ambiguous name")
        if self.fault == "open-closes-previous":
            scope.types, scope.values = dict(own.types), dict(own.values)
        if self.fault == "open-does-not-shadow-types":
            scope.types = module.types | scope.types
        elif self.fault != "open-skips-types":
            scope.types.update(module.types)
        if self.fault == "open-does-not-shadow-values":
            scope.values = module.values | scope.values
        else:
            scope.values.update(module.values)

    def match_components(self, actual: Env, wanted: Env) -> None:
        """The structure must have each name that the signature lists."""
        for name, type in wanted.types.items():
            abstract = type == s.Abstract(None, name)
            excused = self.fault == ("missing-abstract-type" if abstract else "missing-manifest-type")
            require(excused or name in actual.types, "missing type")
        require(self.fault == "missing-value" or wanted.values.keys() <= actual.values.keys(), "missing value")
        if self.fault == "no-extra-values":
            require(len(actual.values) == len(wanted.values), "extra value")
        if self.fault == "no-extra-types":
            require(len(actual.types) == len(wanted.types), "extra type")
        if self.fault == "values-in-order":
            require([name for name in actual.values if name in wanted.values] == list(wanted.values), "wrong order")
        if self.fault == "types-in-order":
            require([name for name in actual.types if name in wanted.types] == list(wanted.types), "wrong order")

    def match_types(self, module: s.Module, actual: Env, wanted: Env) -> None:
        """The components must have the signature's types, with the structure's in place of the abstract ones."""
        types = actual.types
        if self.fault == "signature-remembers-match" and isinstance(module.signature, str):
            types = self.first_realisations.setdefault(module.signature, types)
        realisation: dict[s.Type, s.Type] = {s.Abstract(None, name): type for name, type in types.items()}
        if self.fault == "matching-captures-paths":
            realisation |= {s.Abstract(owner, name): type for owner in self.modules for name, type in types.items()}
        for name, type in wanted.types.items():
            if name not in actual.types or type == s.Abstract(None, name) or self.fault == "manifest-unchecked":
                continue
            if self.fault != "manifest-not-realised":
                type = self.substitute(realisation, type)
            require(self.equal(type, actual.types[name]), "wrong type")
        values = list(wanted.values.items())
        if self.fault == "only-first-value-matched":
            values = values[:1]
        for name, type in values:
            if name not in actual.values or self.fault == "value-type-unchecked":
                continue
            if self.fault == "abstract-matches-anything" and type in realisation:
                continue
            require(self.equal(self.substitute(realisation, type), actual.values[name]), "wrong type of value")

    def seal(self, module: s.Module, actual: Env, wanted: Env) -> Env:
        """The signature's components, with a new type for each abstract one."""
        owner = module.name
        if self.fault == "abstract-types-per-signature" and isinstance(module.signature, str):
            owner = f"signature {module.signature}"
        new: dict[s.Type, s.Type] = {s.Abstract(None, name): s.Abstract(owner, name) for name in wanted.types}
        for name, type in actual.types.items():
            resealed = self.fault == "resealing-keeps-types" and isinstance(type, s.Abstract)
            if resealed or self.fault == "sealing-is-transparent":
                new[s.Abstract(None, name)] = type
        sealed = Env(self.substitute_all(new, wanted.types), self.substitute_all(new, wanted.values))
        if self.fault == "sealing-hides-manifest":
            sealed.types = {name: s.Abstract(owner, name) for name in wanted.types}
        if self.fault == "manifest-not-sealed":
            sealed.types = {
                t: a if wanted.types[t] == s.Abstract(None, t) else wanted.types[t] for t, a in sealed.types.items()
            }
        if self.fault == "values-keep-structure-types":
            sealed.values = {name: actual.values[name] for name in wanted.values}
        if self.fault == "hidden-values-visible":
            sealed.values = actual.values | sealed.values
        if self.fault == "hidden-types-visible":
            sealed.types = actual.types | sealed.types
        return sealed

    def substitute_all(self, table: dict[s.Type, s.Type], components: dict[str, s.Type]) -> dict[str, s.Type]:
        return {name: self.substitute(table, type) for name, type in components.items()}

    def substitute(self, table: dict[s.Type, s.Type], type: s.Type) -> s.Type:
        match type:
            case s.Abstract():
                return table.get(type, type)
            case s.Arrow(left, right):
                if self.fault != "substitution-skips-domain":
                    left = self.substitute(table, left)
                return s.Arrow(left, self.substitute(table, right))
            case s.Product(left, right) if self.fault != "substitution-skips-products":
                return s.Product(self.substitute(table, left), self.substitute(table, right))
        return type
