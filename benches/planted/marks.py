"""Measures what one fault costs in a mark, and whether the right rule pays.

    cd benches && python3 -m planted.marks INHABIT CHECKER [--language FOLDER] [--seed S]

CHECKER is a folder here, or the path of the built SimpleScala fixture. Each fault is one submission.
"""

import statistics
import subprocess
import tempfile
from pathlib import Path

from .checkers import checker_arguments, load, rows


def main() -> None:
    options = checker_arguments().parse_args()
    checker = load(options.checker)
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        for fault in checker.places:
            (folder / "class" / fault).mkdir(parents=True)
            (folder / "class" / fault / "run").write_text(f"cd '{Path.cwd()}' && exec {checker.command([fault])}")
        suite = ["suite", options.language or checker.language, "--seed", options.seed, "--out", f"{folder}/suite"]
        grade = ["grade", f"{folder}/suite", f"{folder}/class", "--run=sh run", "--batch", "--no-sandbox"]
        for command in suite, [*grade, f"--out={folder}/grades"]:
            subprocess.run([options.inhabit, *command], check=True, capture_output=True)
        grades = [row for row in rows(folder / "grades/grades.jsonl") if row["diagnoses"]]
    right = 0
    for row in grades:
        first, places = row["diagnoses"][0], checker.places[row["student"]]
        if any(rule in places for rule in [first["rule"], *first.get("costs", [])]):
            right += 1
        else:
            print(f"{row['student']} is in {' or '.join(places)}, and was put down to {first['rule']}")
    scores = sorted((row["score"], row["student"]) for row in grades)
    print(f"exposed: {len(grades)} of {len(checker.places)}; the first diagnosis is right for {right}")
    print(f"diagnoses for each fault: {statistics.mean(len(row['diagnoses']) for row in grades):.2f}")
    print(f"median score {scores[len(scores) // 2][0]:.3f}; lowest", *(f"{it[0]:.2f} {it[1]}" for it in scores[:5]))


main()
