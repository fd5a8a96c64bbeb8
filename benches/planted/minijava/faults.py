"""The planted faults: what each one gets wrong, and a program that shows it."""

from typing import NamedTuple


class Fault(NamedTuple):
    description: str
    witness: str
    """A small program on which the faulty checker and the correct one disagree."""


def program(main: str = "", classes: str = "") -> str:
    return f"class M {{ public static void main(String[] args) {{ {main} }} }}\n{classes}\n"


# Classes that several witnesses share.
AB = "class A {} class B extends A {}"
ABC = AB + " class C extends B {}"
NULLARY = "class A { public int f() { return 1; } }"
UNARY = "class A { public int f(int x) { return 1; } }"
BINARY = "class A { public int f(int x, boolean y) { return 1; } }"

FAULTS: dict[str, Fault] = {
    # Classes and cycles
    "duplicate-class": Fault(
        "A second class of the same name replaces the first.",
        program(classes="class A {} class A {}"),
    ),
    "class-named-as-main": Fault(
        "The test for duplicate classes leaves out the main class.",
        program(classes="class M {}"),
    ),
    "unknown-parent": Fault(
        "A class may extend a class that does not exist.",
        program(classes="class A extends B {}"),
    ),
    "parent-must-come-first": Fault(
        "A parent must be declared before its subclass.",
        program(classes="class B extends A {} class A {}"),
    ),
    "main-not-extendable": Fault(
        "The main class cannot be a parent.",
        program(classes="class A extends M {}"),
    ),
    "cycle-self-only": Fault(
        "The only cycle found is a class that extends itself.",
        program(classes="class A extends B {} class B extends A {}"),
    ),
    "cycle-of-two-only": Fault(
        "Cycles of three or more classes are missed.",
        program(classes="class A extends B {} class B extends C {} class C extends A {}"),
    ),
    "cycle-marks-kept": Fault(
        "The cycle search never clears its marks, so a chain of three classes is a cycle.",
        program(classes=ABC),
    ),
    # Subtyping
    "subtype-any-class": Fault(
        "Every class is a subtype of every other.",
        program("A x; x = new B();", "class A {} class B {}"),
    ),
    "subtype-one-level": Fault(
        "A class is a subtype of its parent, but not of its grandparent.",
        program("A x; x = new C();", ABC),
    ),
    "subtype-root-only": Fault(
        "The subtype test climbs to the root before it compares.",
        program("B x; x = new C();", ABC),
    ),
    "subtype-either-way": Fault(
        "A class is also a subtype of its descendants.",
        program("B x; x = new A();", AB),
    ),
    "subtype-common-ancestor": Fault(
        "Classes with a common ancestor are compatible.",
        program("B x; x = new C();", AB + " class C extends A {}"),
    ),
    "array-subtype-of-int": Fault(
        "An array may be assigned, passed or returned as an int.",
        program("int x; x = new int[1];"),
    ),
    "assignment-exact": Fault(
        "An assignment needs equal types.",
        program("A x; x = new B();", AB),
    ),
    "assignment-reversed": Fault(
        "An assignment tests subtyping the wrong way round.",
        program("B x; x = new A();", AB),
    ),
    "assignment-any-type": Fault(
        "The two sides of an assignment are not compared.",
        program("int x; x = true;"),
    ),
    "argument-exact": Fault(
        "An argument needs exactly its parameter's type.",
        program("int x; x = new C().f(new B());", AB + " class C { public int f(A a) { return 1; } }"),
    ),
    "argument-reversed": Fault(
        "An argument is tested for subtyping the wrong way round.",
        program("int x; x = new C().f(new A());", AB + " class C { public int f(B b) { return 1; } }"),
    ),
    "argument-any-type": Fault(
        "Arguments are counted, but not compared with the parameters.",
        program("int x; x = new A().f(true);", UNARY),
    ),
    "return-exact": Fault(
        "A returned value needs exactly the declared type.",
        program(classes="class A {} class B extends A { public A f() { return this; } }"),
    ),
    "return-reversed": Fault(
        "A returned value is tested for subtyping the wrong way round.",
        program(classes="class A { public B f() { return this; } } class B extends A {}"),
    ),
    "return-any-type": Fault(
        "A returned value is not compared with the declared type.",
        program(classes="class A { public int f() { return true; } }"),
    ),
    # Inherited members
    "fields-not-inherited": Fault(
        "A class sees only its own fields.",
        program(classes="class A { int x; } class B extends A { public int f() { return x; } }"),
    ),
    "fields-one-level": Fault(
        "A grandparent's fields are not inherited.",
        program(classes="class A { int x; } class B extends A {} class C extends B { public int f() { return x; } }"),
    ),
    "fields-copied-in-order": Fault(
        "Fields are copied down in source order, so a later parent passes on only its own.",
        program(classes="class C extends B { public int f() { return x; } } class B extends A {} class A { int x; }"),
    ),
    "hidden-field-wins": Fault(
        "An inherited field wins over the field that hides it.",
        program(classes="class A { boolean x; } class B extends A { int x; public int f() { return x; } }"),
    ),
    "field-hiding-rejected": Fault(
        "A field may not hide an inherited one.",
        program(classes="class A { int x; } class B extends A { int x; }"),
    ),
    "fields-leak-to-later-classes": Fault(
        "The fields of a class stay visible in the classes after it.",
        program(classes="class A { int x; } class B { public int f() { return x; } }"),
    ),
    "subclass-fields-visible": Fault(
        "A class sees the fields of its direct subclasses.",
        program(classes="class A { public int f() { return x; } } class B extends A { int x; }"),
    ),
    "methods-not-inherited": Fault(
        "A call finds only the receiver's own methods.",
        program("int x; x = new B().f();", NULLARY + " class B extends A {}"),
    ),
    "methods-one-level": Fault(
        "A grandparent's methods are not inherited.",
        program("int x; x = new C().f();", NULLARY + " class B extends A {} class C extends B {}"),
    ),
    "methods-copied-in-order": Fault(
        "Methods are copied down in source order, so a later parent passes on only its own.",
        program("int x; x = new C().f();", "class C extends B {} class B extends A {} " + NULLARY),
    ),
    "methods-global": Fault(
        "A method that the receiver lacks is looked for in every class.",
        program("int x; x = new B().f();", NULLARY + " class B {}"),
    ),
    "subclass-methods-visible": Fault(
        "A call finds the methods of the receiver's direct subclasses.",
        program("int x; x = new B().f();", "class B {} class C extends B { public int f() { return 1; } }"),
    ),
    # Overriding
    "override-rejected": Fault(
        "An overriding method counts as a duplicate.",
        program(classes=NULLARY + " class B extends A { public int f() { return 2; } }"),
    ),
    "override-unchecked": Fault(
        "An overriding method may have any signature.",
        program(classes=NULLARY + " class B extends A { public boolean f(int x) { return true; } }"),
    ),
    "override-any-result": Fault(
        "An overriding method may have any result type.",
        program(classes=NULLARY + " class B extends A { public boolean f() { return true; } }"),
    ),
    "override-covariant-result": Fault(
        "An overriding method may narrow its result type, as in Java.",
        program(
            classes="class A { public A f() { return this; } } class B extends A { public B f() { return this; } }"
        ),
    ),
    "override-count-only": Fault(
        "An overriding method's parameters are only counted.",
        program(classes=UNARY + " class B extends A { public int f(boolean x) { return 1; } }"),
    ),
    "override-prefix-only": Fault(
        "An overriding method may have more or fewer parameters.",
        program(classes=UNARY + " class B extends A { public int f() { return 1; } }"),
    ),
    "override-covariant-parameters": Fault(
        "An overriding method may narrow its parameter types.",
        program(
            classes="class A { public int f(A x) { return 1; } } class B extends A { public int f(B x) { return 1; } }"
        ),
    ),
    "override-compares-names": Fault(
        "An overriding method must keep the names of the parameters.",
        program(classes=UNARY + " class B extends A { public int f(int y) { return 1; } }"),
    ),
    "override-parent-only": Fault(
        "An overriding method is not compared with a grandparent's.",
        program(classes=NULLARY + " class B extends A {} class C extends B { public A f() { return this; } }"),
    ),
    "override-earlier-classes-only": Fault(
        "An overriding method is compared only with those of earlier classes.",
        program(classes="class B extends A { public boolean f() { return true; } } " + NULLARY),
    ),
    # Duplicate members and variables
    "duplicate-field": Fault(
        "Two fields may share a name.",
        program(classes="class A { int x; int x; }"),
    ),
    "duplicate-parameter": Fault(
        "Two parameters may share a name.",
        program(classes="class A { public int f(int x, int x) { return 1; } }"),
    ),
    "duplicate-local": Fault(
        "Two locals of a method may share a name.",
        program(classes="class A { public int f() { int x; int x; return 1; } }"),
    ),
    "duplicate-main-local": Fault(
        "Two locals of main may share a name.",
        program("int x; int x;"),
    ),
    "duplicate-needs-same-type": Fault(
        "Two variables are duplicates only if their types are equal too.",
        program("int x; boolean x;"),
    ),
    "duplicate-adjacent-only": Fault(
        "A variable's name is compared only with the one before it.",
        program("int x; int y; int x;"),
    ),
    "duplicate-method": Fault(
        "Two methods of a class may share a name.",
        program(classes="class A { public int f() { return 1; } public int f() { return 2; } }"),
    ),
    "overloading-in-class": Fault(
        "Methods of a class may share a name if their parameter types differ, as in Java.",
        program(classes="class A { public int f() { return 1; } public int f(int x) { return 2; } }"),
    ),
    "local-named-as-parameter": Fault(
        "A local may have a parameter's name.",
        program(classes="class A { public int f(int x) { int x; return 1; } }"),
    ),
    "main-local-named-as-args": Fault(
        "A local of main may have the name of main's parameter.",
        program("int args;"),
    ),
    # Declared types
    "unknown-field-type": Fault(
        "A field's class need not exist.",
        program(classes="class A { B x; }"),
    ),
    "unknown-parameter-type": Fault(
        "A parameter's class need not exist.",
        program(classes="class A { public int f(B x) { return 1; } }"),
    ),
    "unknown-local-type": Fault(
        "The class of a method's local need not exist.",
        program(classes="class A { public int f() { B x; return 1; } }"),
    ),
    "unknown-main-local-type": Fault(
        "The class of a local of main need not exist.",
        program("B x;"),
    ),
    "unknown-result-type": Fault(
        "A method's result class need not exist.",
        program(classes="class A { public B f() { return this.f(); } }"),
    ),
    "type-must-come-first": Fault(
        "A class cannot be named as a type before it is declared.",
        program(classes="class A { B x; } class B {}"),
    ),
    "main-not-a-type": Fault(
        "The main class cannot be named as a type.",
        program("M x;"),
    ),
    # Scopes
    "local-shadowing-rejected": Fault(
        "A local may not shadow a field.",
        program(classes="class A { int x; public int f() { int x; return 1; } }"),
    ),
    "field-beats-local": Fault(
        "A name is looked up among the fields before the locals and parameters.",
        program(classes="class A { boolean x; public int f() { int x; return x; } }"),
    ),
    "field-beats-parameter": Fault(
        "A name is looked up among the locals, the fields, and only then the parameters.",
        program(classes="class A { boolean x; public int f(int x) { return x; } }"),
    ),
    "locals-leak-to-later-methods": Fault(
        "A method's variables stay visible in the later methods of its class.",
        program(classes="class A { public int f() { int x; return 1; } public int g() { return x; } }"),
    ),
    "shadowed-field-not-restored": Fault(
        "A field keeps the type of the variable that shadowed it in an earlier method.",
        program(classes="class A { int x; public int f(boolean x) { return 1; } public int g() { return x; } }"),
    ),
    "main-locals-global": Fault(
        "The locals of main are visible in every method.",
        program("int x;", "class A { public int f() { return x; } }"),
    ),
    "args-is-int-array": Fault(
        "The parameter of main is a variable of type int[].",
        program("System.out.println(args.length);"),
    ),
    "undeclared-is-int": Fault(
        "An undeclared variable has type int.",
        program("System.out.println(x);"),
    ),
    "this-in-main": Fault(
        "`this` may be used in main.",
        program("M x; x = this;"),
    ),
    # Statements
    "block-first-only": Fault(
        "Only the first statement of a block is checked.",
        program("int x; { x = 1; x = true; }"),
    ),
    "assignment-declares": Fault(
        "Assigning to an undeclared variable declares it.",
        program("x = 1;"),
    ),
    "assignment-narrows": Fault(
        "A variable takes the type of the value last assigned to it.",
        program("A x; x = new B(); x = new A();", AB),
    ),
    "store-any-target": Fault(
        "An element may be stored in a variable of any type.",
        program("int x; x[0] = 1;"),
    ),
    "store-any-index": Fault(
        "The index of a store may have any type.",
        program("int[] x; x[true] = 1;"),
    ),
    "store-any-value": Fault(
        "A value of any type may be stored in an array.",
        program("int[] x; x[0] = true;"),
    ),
    "if-any-condition": Fault(
        "The condition of an if may have any type.",
        program("if (1) {} else {}"),
    ),
    "else-skipped": Fault(
        "The else branch is not checked.",
        program("if (true) {} else x = 1;"),
    ),
    "while-any-condition": Fault(
        "The condition of a while may have any type.",
        program("while (1) {}"),
    ),
    "while-body-skipped": Fault(
        "The body of a while is not checked.",
        program("while (true) x = 1;"),
    ),
    "print-boolean": Fault(
        "A boolean may be printed.",
        program("System.out.println(true);"),
    ),
    "print-any-type": Fault(
        "A value of any type may be printed.",
        program("System.out.println(new int[1]);"),
    ),
    # Operators
    "not-any-operand": Fault(
        "The operand of ! may have any type.",
        program("boolean x; x = !1;"),
    ),
    "not-keeps-type": Fault(
        "! gives the type of its operand, whatever that is.",
        program("int x; x = !1;"),
    ),
    "and-left-only": Fault(
        "The right operand of && may have any type.",
        program("boolean x; x = true && 1;"),
    ),
    "and-same-types": Fault(
        "The operands of && need only have equal types.",
        program("boolean x; x = 1 && 2;"),
    ),
    "less-same-types": Fault(
        "The operands of < need only have equal types.",
        program("boolean x; x = true < false;"),
    ),
    "less-gives-int": Fault(
        "< gives an int, like the arithmetic operators.",
        program("boolean x; x = 1 < 2;"),
    ),
    "plus-either-operand": Fault(
        "+ complains only if both operands are wrong.",
        program("int x; x = 1 + true;"),
    ),
    "minus-right-only": Fault(
        "The left operand of - may have any type.",
        program("int x; x = true - 1;"),
    ),
    "times-left-only": Fault(
        "The right operand of * may have any type.",
        program("int x; x = 1 * true;"),
    ),
    # Arrays and objects
    "new-array-any-size": Fault(
        "The size of a new array may have any type.",
        program("int[] x; x = new int[true];"),
    ),
    "index-any-target": Fault(
        "A value of any type may be indexed.",
        program("int x; x = x[0];"),
    ),
    "index-any-index": Fault(
        "An index may have any type.",
        program("int[] x; System.out.println(x[true]);"),
    ),
    "index-gives-array": Fault(
        "An element has the type of its array.",
        program("int[] x; System.out.println(x[0]);"),
    ),
    "length-any-target": Fault(
        "A value of any type has a length.",
        program("int x; x = x.length;"),
    ),
    "length-of-variable-only": Fault(
        "Only a variable has a length.",
        program("int x; x = (new int[1]).length;"),
    ),
    "new-unknown-class": Fault(
        "`new` does not check that the class exists, and an unknown class fits every class.",
        program("M x; x = new A();"),
    ),
    "new-main-rejected": Fault(
        "The main class cannot be instantiated.",
        program("M x; x = new M();"),
    ),
    # Calls
    "primitive-receiver-is-this": Fault(
        "A call on a value that is no object looks in the current class.",
        program(classes="class A { public int f(int x) { return x.f(1); } }"),
    ),
    "unknown-method-is-int": Fault(
        "A call of a method that the class lacks has type int.",
        program("int x; x = new A().f();", "class A {}"),
    ),
    "method-must-come-first": Fault(
        "A method cannot call a later method of its own class.",
        program(classes="class A { public int f() { return this.g(); } public int g() { return 1; } }"),
    ),
    "result-is-receiver-class": Fault(
        "A method that returns an ancestor of the receiver gives the receiver's class.",
        program("B x; x = new B().f();", "class A { public A f() { return this; } } class B extends A {}"),
    ),
    "extra-arguments": Fault(
        "A call may have too many arguments.",
        program("int x; x = new A().f(1, 2);", UNARY),
    ),
    "missing-arguments": Fault(
        "A call may have too few arguments.",
        program("int x; x = new A().f(1);", BINARY),
    ),
    "empty-arguments-unchecked": Fault(
        "A call with no arguments is not compared with the parameters.",
        program("int x; x = new A().f();", UNARY),
    ),
    "first-argument-only": Fault(
        "Only the type of the first argument is compared.",
        program("int x; x = new A().f(1, 2);", BINARY),
    ),
    "last-argument-only": Fault(
        "Only the comparison of the last argument counts.",
        program("int x; x = new A().f(true, true);", BINARY),
    ),
    "arguments-backwards": Fault(
        "Arguments are compared with the parameters in reverse order.",
        program("int x; x = new A().f(1, true);", BINARY),
    ),
    "nested-call-clears-arguments": Fault(
        "Calls share one list of arguments, so an argument that is a call drops those before it.",
        program(classes="class A { public int f(int x, int y) { return this.f(1, this.f(2, 3)); } }"),
    ),
}
