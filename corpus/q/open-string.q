/ syntax-error
a: "abc
