/ well-typed: long
t: ([] a: 1 2 3)
count select from t where a > 1
