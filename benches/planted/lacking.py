"""Measures how unfinished checkers are marked: one that lacks each rule, and some that lack three.

    cd benches && python3 -m planted.lacking INHABIT LANGUAGE [--sets 50] [--seed S]

A checker is `inhabit check` on a copy of the language in which the rules that it lacks fail. A rule counts as usable
without them if some of 1,500 programs that are generated from that copy uses it.
"""

import argparse
import json
import random
import re
import shutil
import subprocess
import tempfile
from pathlib import Path

from .checkers import rows


def run(*command: str) -> str:
    return subprocess.run(command, capture_output=True, text=True, check=False).stdout


def usable(inhabit: str, language: Path) -> set[str]:
    stats = run(inhabit, "generate", str(language), "--stats", "--count=1500", "--size=1..30", "--format=jsonl")
    return {rule["rule"] for rule in json.loads(stats or '{"rules": []}')["rules"] if rule["uses"]}


def write_copy(original: Path, copy: Path, lacking: list[str]) -> None:
    shutil.copytree(original, copy)
    for file in copy.glob("*.pl"):
        file.write_text(re.sub(rf"\brule\(({'|'.join(lacking)})\)", r"\g<0>, a = b", file.read_text()))


def main() -> None:
    parser = argparse.ArgumentParser()
    parser.add_argument("inhabit")
    parser.add_argument("language")
    parser.add_argument("--sets", type=int, default=50)
    parser.add_argument("--seed", default="1")
    options = parser.parse_args()
    inhabit, draw = options.inhabit, random.Random(options.seed)
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        run(inhabit, "new", f"{folder}/language", "--from", options.language)
        run(inhabit, "suite", options.language, "--seed", options.seed, f"--out={folder}/suite")
        text = "".join(file.read_text() for file in (folder / "language").glob("*.pl"))
        rules = sorted(set(re.findall(r"\brule\((\w+)\)", text)))
        sets = [[rule] for rule in rules] + [draw.sample(rules, 3) for _ in range(options.sets)]
        for number, lacking in enumerate(sets):
            write_copy(folder / "language", folder / f"class/{number:03}/rules", lacking)
        command = [f"--run={inhabit} check rules --batch -j1", "--batch", "--no-sandbox", f"--out={folder}/grades"]
        run(inhabit, "grade", f"{folder}/suite", f"{folder}/class", *command)
        exact = as_far_as_can_be = kept = 0
        for row, lacking in zip(rows(folder / "grades/grades.jsonl"), sets, strict=True):
            told = {it["rule"] for it in row["diagnoses"]}
            working = usable(inhabit, folder / f"class/{row['student']}/rules")
            lost = [rule for rule in working if row["rules"].get(rule, 1) < 1]
            exact += told == set(lacking)
            kept += not lost
            is_fair = told == set(lacking)
            if not is_fair and all(it["missing"] for it in row["diagnoses"]):
                # No program can tell this checker from the one that was diagnosed, if the same rules work in both.
                write_copy(folder / "language", folder / f"told/{row['student']}", sorted(told))
                is_fair = usable(inhabit, folder / f"told/{row['student']}") == working
            as_far_as_can_be += is_fair
            if lost or not is_fair:
                print(f"lacking {' '.join(lacking)}: told {' '.join(sorted(told))}; lost marks in {' '.join(lost)}")
    print(f"of {len(sets)} checkers, {exact} are told exactly what they lack")
    print(f"{as_far_as_can_be} are told that, or a set of rules whose lack leaves the same rules usable")
    print(f"{kept} keep full marks for every rule that is usable")


main()
