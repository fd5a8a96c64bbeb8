"""The checkers with planted faults, as commands to run."""

import argparse
import importlib
import json
import subprocess
import sys
from pathlib import Path
from typing import Any

from .places import places_of
from .serve import answer

Row = dict[str, Any]

# The rules' helpers that the fixture counts as part of a rule. It names cases_ok, which is a premise of match_cons.
PART_OF = {
    "block_env": "block",
    "tuple_env": "match_tuple",
    "cases_types": "match_cons",
    "signature": "def",
    "constructor": "tdef",
}


class Planted:
    def __init__(self, name: str) -> None:
        self.name, self.module = name, importlib.import_module(f"planted.{name}")
        self.places = {fault: places_of(name, fault) for fault in self.module.FAULTS}
        self.language, self.options = str(Path(__file__).parent / name / "language"), list[str]()

    def command(self, faults: list[str]) -> str:
        return f"{sys.executable} -m planted.serve {self.name} {' '.join(faults)}"

    def answers(self, faults: list[str], program: str) -> str:
        return answer(self.module, program, faults)


class Fixture:
    def __init__(self, path: str) -> None:
        self.path, self.language, self.options = path, "simplescala", ["--compare-types"]
        listed = subprocess.run([path, "--list-faults"], capture_output=True, text=True, check=True).stdout
        self.places = {line.split("\t")[0]: line.split("\t")[1].split(",") for line in listed.splitlines()}
        for places in self.places.values():
            places.extend([helper for helper, rule in PART_OF.items() if rule in places])
            places.extend(["match_cons"] * ("cases_ok" in places))

    def command(self, faults: list[str]) -> str:
        return " ".join([self.path, "--batch", *(f"--fault {fault}" for fault in faults)])

    def answers(self, faults: list[str], program: str) -> str:
        command = [self.path, *(word for fault in faults for word in ["--fault", fault])]
        ran = subprocess.run(command, input=program, capture_output=True, text=True, check=False)
        return ran.stdout if ran.returncode == 0 else str(ran.returncode)


def load(name: str) -> Planted | Fixture:
    return Fixture(name) if Path(name).is_file() else Planted(name)


def checker_arguments() -> argparse.ArgumentParser:
    """The arguments of every benchmark that measures one checker."""
    parser = argparse.ArgumentParser()
    parser.add_argument("inhabit")
    parser.add_argument("checker")
    parser.add_argument("--language")
    parser.add_argument("--seed", default="1")
    return parser


def rows(path: Path) -> list[Row]:
    return [json.loads(line) for line in path.read_text().splitlines()]
