/ well-typed: timestamp
start: 2024.01.31
start + 09:30
