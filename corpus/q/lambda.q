/ well-typed: list(long)
steps: {[n]
  if[n < 0; '`range];
  til n}
steps 5
