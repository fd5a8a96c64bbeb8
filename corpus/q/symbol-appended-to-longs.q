/ ill-typed
//$ x: list(long)
x: 1 2
x,: `a
