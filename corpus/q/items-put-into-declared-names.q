/ well-typed: long
//$ x: list(long)
x: 1 2
x,: 3
x,: 4 5
x[0 1]: 6 7
//$ d: dict(symbol, string)
d: `a`b ! ("one"; "two")
d[`c]: "six"
count d
