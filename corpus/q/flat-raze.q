/ ill-typed
raze 1 2 3
