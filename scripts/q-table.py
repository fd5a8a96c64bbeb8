#!/usr/bin/env python3
"""Holds `inhabit check q` against a table of result types, lists the cells that differ, and fails below 99%.

    scripts/q-table.py INHABIT TABLE.tsv

The table has the columns function, left, right and result. A vector result appears as the type of its items.
"""

import csv
import json
import re
import subprocess
import sys
import tempfile
from pathlib import Path

TARGET = 0.99
LETTERS = {
    "guid": "g",
    "short": "h",
    "int": "i",
    "long": "j",
    "real": "e",
    "float": "f",
    "timestamp": "p",
    "month": "m",
    "date": "d",
    "datetime": "z",
    "timespan": "n",
    "minute": "u",
    "second": "v",
    "time": "t",
}
ATOMS = {name: f"0N{letter}" for name, letter in LETTERS.items()} | {
    "boolean": "1b",
    "byte": "0x01",
    "char": '"a"',
    "symbol": "`a",
}
VECTORS = {name: f"0N 0N{letter}" for name, letter in LETTERS.items()} | {
    "boolean": "10b",
    "byte": "0x0102",
    "char": '"ab"',
    "symbol": "`a`b",
}


def program(cell: dict[str, str]) -> str:
    """The last argument is a vector, since some of the functions take nothing else."""
    if cell["right"]:
        return f"{ATOMS[cell['left']]} {cell['function']} {VECTORS[cell['right']]}"
    return f"{cell['function']} {VECTORS[cell['left']]}"


def result(answer: dict[str, str]) -> str:
    if answer["verdict"] == "ill-typed":
        return "error"
    return re.sub(r"list\(|\)", "", answer.get("type", answer["verdict"]))


def main(binary: str, table: str) -> int:
    with open(table, encoding="utf-8-sig", newline="") as file:
        cells = list(csv.DictReader(file, delimiter="\t"))
    with tempfile.TemporaryDirectory() as folder:
        for index, cell in enumerate(cells):
            Path(folder, str(index)).write_text(program(cell))
        command = [str(Path(binary).resolve()), "check", "q", "--format", "jsonl", *map(str, range(len(cells)))]
        output = subprocess.run(command, cwd=folder, stdout=subprocess.PIPE, check=False).stdout
    results = [result(json.loads(line)) for line in output.splitlines()]
    wrong = [(cell, ours) for cell, ours in zip(cells, results, strict=True) if ours != cell["result"]]
    for cell, ours in wrong:
        print(f"{cell['function']} of {cell['left']} {cell['right']}: the table has {cell['result']}, and we {ours}")
    print(f"q: {len(cells) - len(wrong)} of {len(cells)} cells agree")
    return int(len(wrong) > (1 - TARGET) * len(cells))


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    sys.exit(main(*sys.argv[1:]))
