/ well-typed: list(long)
words: ("one"; "three")
sizes: count each words
0 +\ sizes
