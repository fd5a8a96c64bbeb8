/ well-typed: unknown
cache _: `old
