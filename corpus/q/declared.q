/ well-typed: tuple([int, int])
//$ f: numeric -> tuple([int, int])
a: f[b]
