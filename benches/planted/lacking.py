"""Measures how unfinished checkers are marked: one that lacks each rule, and some that lack three.

    cd benches && python3 -m planted.lacking INHABIT LANGUAGE [--sets 50] [--seed S]

A checker is `inhabit check --without` the rules that it lacks. A rule counts as usable without them if one of 500
programs that are generated without them uses it.
"""

import argparse
import functools
import json
import random
import subprocess
import tempfile
from pathlib import Path

from .checkers import rows


def run(*command: str) -> str:
    return subprocess.run(command, capture_output=True, text=True, check=False).stdout


@functools.cache
def usable(inhabit: str, language: str, lacking: frozenset[str]) -> set[str]:
    options = [f"--without={','.join(lacking)}", "--count=500", "--size=1..30", "--format=jsonl"]
    stats = run(inhabit, "generate", language, "--stats", *options)
    return {rule["rule"] for rule in json.loads(stats or '{"rules": []}')["rules"] if rule["uses"]}


def main() -> None:
    parser = argparse.ArgumentParser()
    parser.add_argument("inhabit")
    parser.add_argument("language")
    parser.add_argument("--sets", type=int, default=50)
    parser.add_argument("--seed", default="1")
    options = parser.parse_args()
    inhabit, language, draw = options.inhabit, options.language, random.Random(options.seed)
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        run(inhabit, "suite", language, "--seed", options.seed, f"--out={folder}/suite")
        rules = sorted({rule for case in rows(folder / "suite/cases.jsonl") for rule in case["uses"]})
        sets = [frozenset([rule]) for rule in rules] + [frozenset(draw.sample(rules, 3)) for _ in range(options.sets)]
        for number, lacking in enumerate(sets):
            (folder / f"class/{number:03}").mkdir(parents=True)
            check = f"exec {inhabit} check {language} --without {','.join(lacking)} --batch -j1"
            (folder / f"class/{number:03}/run").write_text(check)
        command = ["--run=sh run", "--batch", "--no-sandbox", f"--out={folder}/grades"]
        run(inhabit, "grade", f"{folder}/suite", f"{folder}/class", *command)
        grades = rows(folder / "grades/grades.jsonl")
    exact = as_far_as_can_be = kept = 0
    for row, lacking in zip(grades, sets, strict=True):
        told, working = frozenset(it["rule"] for it in row["diagnoses"]), usable(inhabit, language, lacking)
        lost = [rule for rule in working if row["rules"].get(rule, 1) < 1]
        # No program can tell this checker from the one that was diagnosed, if the same rules work in both.
        is_fair = all(it["missing"] for it in row["diagnoses"]) and usable(inhabit, language, told) == working
        exact += told == lacking
        as_far_as_can_be += is_fair
        kept += not lost
        if lost or told != lacking:
            verdict = "the same" if is_fair else "wrong"
            print(f"lacking {sorted(lacking)}, told {sorted(told)}, which is {verdict}; lost marks in {sorted(lost)}")
    print(f"of {len(sets)} checkers, {exact} are told exactly what they lack")
    print(f"{as_far_as_can_be} are told that, or a set of rules whose lack leaves the same rules usable")
    print(f"{kept} keep full marks for every rule that is usable")


main()
