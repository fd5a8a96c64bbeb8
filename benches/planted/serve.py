"""A batch checker with several planted faults: `python3 -m planted.serve CHECKER FAULT...`

The checkers take one fault at a time, so this is wrong on a program whenever one of the faults alone would be.
"""

import importlib
import sys
from pathlib import Path
from types import ModuleType


def answer(checker: ModuleType, text: str, faults: list[str]) -> str:
    def with_fault(fault: str | None) -> str:
        try:
            return "accept" if checker.accepts(program, fault) else "reject"
        except Exception as error:  # noqa: BLE001 (a faulty checker may crash)
            return f"crash {type(error).__name__}"

    program = checker.parse(text)
    right = with_fault(None)
    return next((given for given in map(with_fault, faults) if given != right), right)


if __name__ == "__main__":
    module = importlib.import_module(f"planted.{sys.argv[1]}")
    for line in sys.stdin:
        print(answer(module, Path(line.strip()).read_text(), sys.argv[2:]), flush=True)
