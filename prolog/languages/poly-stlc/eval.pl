takes_two(map).

applied(apply(constant(map, [_, B]), _), constant(nil, _), constant(nil, [B])).
applied(Mapping, apply(apply(constant(cons, _), Head), Tail), Mapped) :-
    Mapping = apply(constant(map, [_, B]), F),
    Mapped = apply(apply(constant(cons, [B]), apply(F, Head)), apply(Mapping, Tail)).
