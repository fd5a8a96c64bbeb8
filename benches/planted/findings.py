"""Measures findings and diagnoses, on checkers that each have a few random faults.

    cd benches && python3 -m planted.findings INHABIT CHECKER [--language FOLDER] [--faults 5] [--checkers 20]

CHECKER is a folder here, or the path of the built SimpleScala fixture. With one fault each, every fault is tried.
"""

import json
import random
import statistics
import subprocess
import tempfile
from pathlib import Path

from .checkers import Fixture, Planted, checker_arguments, load, rows


def shows(checker: Planted | Fixture, fault: str, program: str) -> bool:
    return checker.answers([fault], program) != checker.answers([], program)


def matters(checker: Planted | Fixture, fault: str, faults: list[str], program: str) -> bool:
    """A fault is exposed if mending it alone would change an answer. No program can show one that another fault covers."""
    return checker.answers(faults, program) != checker.answers([it for it in faults if it != fault], program)


def report(checker: Planted | Fixture, sets: list[list[str]], folder: Path, count: int) -> None:
    log, findings = rows(folder / "out/log.jsonl"), rows(folder / "out/findings.jsonl")
    exposed = found = confirmed = right = diagnosed = 0
    runs = []
    for number, faults in enumerate(sets):
        wrong = [row["program"] for row in log if any(it["checker"] == number for it in row.get("wrong", []))]
        own = [finding for finding in findings if finding["checker"] == str(number)]
        causes = [[fault for fault in faults if shows(checker, fault, finding["program"])] for finding in own]
        missed = [fault for fault in faults if all(fault not in cause for cause in causes)]
        hidden = [fault for fault in missed if any(matters(checker, fault, faults, program) for program in wrong)]
        found += len(faults) - len(missed)
        exposed += len(faults) - len(missed) + len(hidden)
        if hidden:
            print(f"{number}: no finding for {' '.join(hidden)}")
        rightly_confirmed = False
        for finding, cause in zip(own, causes):
            first = next(iter(finding["diagnosis"]), {"fit": "", "rule": "", "mutant": ""})
            is_right = any(first["rule"] in checker.places[fault] for fault in cause or faults)
            if first["fit"] == "confirmed":
                confirmed, right = confirmed + 1, right + is_right
                rightly_confirmed |= is_right
            if first["fit"] == "confirmed" and not is_right:
                print(f"{number}: {' '.join(cause)} was confirmed as {first['mutant']}")
        diagnosed += rightly_confirmed
        if own:
            runs.append((len((folder / f"asked-{number}").read_text().splitlines()) - count) / len(own))
    print(f"exposed faults with a finding: {found} of {exposed} ({found / exposed:.1%})")
    print(f"findings for each exposed fault: {len(findings) / exposed:.2f}")
    print(f"confirmed diagnoses that name the right rule: {right} of {confirmed} ({right / confirmed:.1%})")
    if len(sets[0]) == 1:
        print(f"exposed faults with a right, confirmed diagnosis: {diagnosed} of {exposed} ({diagnosed / exposed:.1%})")
    print(f"further runs for each finding, by the median: {statistics.median(runs):.0f}")


def main() -> None:
    parser = checker_arguments()
    parser.add_argument("--faults", type=int, default=5)
    parser.add_argument("--checkers", type=int)
    parser.add_argument("--count", type=int, default=2000)
    parser.add_argument("--keep", type=Path, help="a folder to keep the campaign in")
    options = parser.parse_args()
    checker = load(options.checker)
    draw, faults = random.Random(options.seed), list(checker.places)
    if options.faults == 1:
        sets = [[fault] for fault in draw.sample(faults, options.checkers or len(faults))]
    else:
        sets = [draw.sample(faults, options.faults) for _ in range(options.checkers or 20)]
    with tempfile.TemporaryDirectory() as scratch:
        folder = options.keep or Path(scratch)
        folder.mkdir(exist_ok=True)
        (folder / "faults.json").write_text(json.dumps(sets))
        command = [options.inhabit, "fuzz", options.language or checker.language, "--batch", "--exit-zero", "--fresh"]
        command += [*checker.options, f"--count={options.count}", f"--seed={options.seed}", f"--out={folder}/out"]
        for number, own in enumerate(sets):
            (folder / f"asked-{number}").write_text("")
            command.append(
                f"--checker={number}=exec bash -c 'exec {checker.command(own)} < <(tee -a {folder}/asked-{number})'"
            )
        subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
        report(checker, sets, folder, options.count)


main()
