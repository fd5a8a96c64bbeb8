"""Counts the planted faults that a stream of programs and a suite expose.

    cd benches && python3 -m planted INHABIT CHECKER [--language FOLDER] [--seed S] [--no-suite]

CHECKER is a folder here. Its rules are in its `language` folder, unless --language names another.
"""

import json
import subprocess
import tempfile
import time
from types import ModuleType
from typing import Any

from .checkers import Planted, checker_arguments

PROGRAMS = ["--kind", "mixed", "--count", "2000", "--size", "5..80"]
SUITE = ["--max", "300"]


def exposes(checker: ModuleType, fault: str | None, program: Any, is_well_typed: bool) -> bool:
    try:
        return bool(checker.accepts(program, fault)) != is_well_typed
    except Exception:  # noqa: BLE001 (a faulty checker may crash, which exposes it too)
        return True


def measure(checker: ModuleType, name: str, command: list[str]) -> None:
    start = time.monotonic()
    output = subprocess.run([*command, "--format", "jsonl"], check=True, capture_output=True, text=True).stdout
    seconds = time.monotonic() - start
    rows = [json.loads(line) for line in output.splitlines()]
    cases = [(checker.parse(row["program"]), row["verdict"] == "well-typed") for row in rows]
    disputed = [row["program"] for row, case in zip(rows, cases) if exposes(checker, None, *case)]
    if disputed:
        raise SystemExit(f"the checker with no fault disagrees with the rules on:\n{min(disputed, key=len)}")
    missed = [fault for fault in checker.FAULTS if not any(exposes(checker, fault, *case) for case in cases)]
    total, found = len(checker.FAULTS), len(checker.FAULTS) - len(missed)
    print(f"{name} of {len(cases)}, made in {seconds:.1f} s, exposes {found} of {total} ({found / total:.1%})")
    if missed:
        print("  missed:", " ".join(missed))


def main() -> None:
    parser = checker_arguments()
    parser.add_argument("--no-suite", action="store_true")
    options = parser.parse_args()
    checker = Planted(options.checker)
    language = [options.language or checker.language, "--seed", options.seed]
    measure(checker.module, "a stream", [options.inhabit, "generate", *language, *PROGRAMS])
    if not options.no_suite:
        with tempfile.TemporaryDirectory() as scratch:
            measure(checker.module, "a suite", [options.inhabit, "suite", *language, *SUITE, "--out", scratch])


main()
