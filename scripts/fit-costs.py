#!/usr/bin/env python3
"""Fits the weights of `inhabit explain ocaml --cost`, and says how well they do on programs that they were not fitted to.

    scripts/fit-costs.py INHABIT EXAMPLES.jsonl.gz > src/frontend/ocaml/sources/likely.txt

Each example has an ill-typed `program`, the byte `spans` of its expressions, and those that its fix `changed`. A source
is taken to be as likely as e to the minus its cost, and the weights make the sources that start well likely.
"""

import gzip
import json
import math
import random
import re
import subprocess
import sys
import tempfile
from collections import Counter, defaultdict
from dataclasses import dataclass
from pathlib import Path
from typing import Any

Span = tuple[int, int]
Weights = dict[str, float]

# Every source pays these alike. They keep costs above zero, and keep out places that mend nothing.
FIXED: Weights = {"mends an error": 1000, "mends no error": 4000}
HARD = 100_000
COST_PER_LOGIT = 50
SOURCES = 60
EPOCHS = 12
LEARNING_RATE = 0.15
SHRINKAGE = 0.004
LEAST_PROGRAMS = 30
MOST_TRAITS = 250
PARTS = 4


@dataclass
class Example:
    text: bytes
    spans: list[Span]
    changed: set[Span]

    def was_changed(self, place: dict[str, Any]) -> bool:
        start, end = bare(self.text, (place["start"], place["end"]))
        around = [(high - low, (low, high)) for low, high in self.spans if low <= start and end <= high]
        return bool(around) and min(around)[1] in self.changed

    def exercise(self) -> bytes:
        return b"".join(re.findall(rb"^let (?:rec )?(\w+)", self.text, re.MULTILINE)[-1:])


@dataclass
class Choice:
    """The sources that one program has, as positions in its places."""

    traits: list[list[str]]
    is_right: list[bool]
    sources: list[list[int]]


def bare(text: bytes, span: Span) -> Span:
    """Without the space and the parentheses around it."""
    start, end = span
    while True:
        while start < end and text[start : start + 1].isspace():
            start += 1
        while start < end and text[end - 1 : end].isspace():
            end -= 1
        depth, closing = 0, start
        for closing in range(start, end):
            depth += {ord("("): 1, ord(")"): -1}.get(text[closing], 0)
            if depth == 0:
                break
        if end - start <= 2 or closing != end - 1 or depth != 0:
            return start, end
        start, end = start + 1, end - 1


def load(path: str) -> list[Example]:
    examples = []
    for row in map(json.loads, gzip.decompress(Path(path).read_bytes()).splitlines()):
        text = row["program"].encode()
        spans, changed = ([bare(text, span) for span in row[field]] for field in ("spans", "changed"))
        examples.append(Example(text, spans, set(changed)))
    return examples


def as_text(weights: Weights) -> str:
    return "".join(f"{round(weight):5} {name}\n" for name, weight in sorted(weights.items(), key=lambda it: it[1]))


def explain(binary: str, examples: list[Example], weights: Weights, *options: str) -> list[dict[str, Any]]:
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "weights").write_text(as_text(weights))
        for index, example in enumerate(examples):
            Path(folder, str(index)).write_bytes(example.text)
        command = [str(Path(binary).resolve()), "explain", "ocaml", "--format", "jsonl", "--cost", "weights", *options]
        done = subprocess.run(
            [*command, *map(str, range(len(examples)))], cwd=folder, stdout=subprocess.PIPE, check=False
        )
    return [json.loads(line) for line in done.stdout.splitlines()]


def choice(example: Example, answer: dict[str, Any]) -> Choice:
    places = [place for place in answer["places"] if "mends no error" not in place["traits"]]
    positions = {(place["start"], place["end"]): index for index, place in enumerate(places)}
    listed = [answer, *answer.get("next_best", [])]
    spans = [[(place["start"], place["end"]) for place in source["error_source"]] for source in listed]
    sources = [[positions[span] for span in source] for source in spans if all(span in positions for span in source)]
    return Choice([place["traits"] for place in places], [example.was_changed(place) for place in places], sources)


def shares(scores: list[float]) -> list[float]:
    powers = [math.exp(score - max(scores)) for score in scores]
    return [power / sum(powers) for power in powers]


def slopes(choice: Choice, scores: list[float]) -> list[float]:
    """How the log of the chance that the first place blamed is right grows with each place's score."""
    chances = shares([sum(scores[place] for place in source) for source in choice.sources])
    firsts = [list(zip(source, shares([scores[place] for place in source]))) for source in choice.sources]
    rights = [sum(share for place, share in first if choice.is_right[place]) for first in firsts]
    total, result = sum(chance * right for chance, right in zip(chances, rights)), [0.0] * len(scores)
    for chance, right, first in zip(chances, rights, firsts) if total > 0 else ():
        for place, share in first:
            result[place] += chance * (right - total + share * (choice.is_right[place] - right)) / total
    return result


def descend(choices: list[Choice], names: set[str]) -> Weights:
    """AdaGrad, in a fixed order."""
    logits, squares, order = dict.fromkeys(sorted(names), 0.0), dict.fromkeys(names, 1.0), random.Random(1)
    for _ in range(EPOCHS):
        for each in order.sample(choices, len(choices)):
            gradient: Weights = defaultdict(float)
            scores = [sum(logits.get(name, 0) for name in traits) for traits in each.traits]
            for traits, slope in zip(each.traits, slopes(each, scores)):
                for name in traits:
                    gradient[name] += slope
            for name in names.intersection(gradient):
                step = gradient[name] - SHRINKAGE * logits[name]
                squares[name] += step * step
                logits[name] += LEARNING_RATE * step / math.sqrt(squares[name])
    return logits


def fit(choices: list[Choice]) -> Weights:
    counts = Counter(name for each in choices for name in {name for traits in each.traits for name in traits})
    logits = descend(choices, {name for name in counts if counts[name] >= LEAST_PROGRAMS and name not in FIXED})
    strongest = sorted(logits, key=lambda name: -abs(logits[name]) * counts[name] ** 0.25)[:MOST_TRAITS]
    costs = {name: round(-COST_PER_LOGIT * logit) for name, logit in descend(choices, set(strongest)).items()}
    return FIXED | {name: cost for name, cost in costs.items() if cost}


def hits(binary: str, examples: list[Example], weights: Weights) -> int:
    answers = explain(binary, examples, weights)
    return sum(example.was_changed(answer["error_source"][0]) for example, answer in zip(examples, answers))


def held_out(binary: str, examples: list[Example], choices: list[Choice], parts: list[int]) -> float:
    total = 0
    for part in set(parts):
        weights = fit([each for each, own in zip(choices, parts) if own != part])
        total += hits(binary, [example for example, own in zip(examples, parts) if own == part], weights)
    return total / len(examples)


def main(binary: str, path: str) -> None:
    examples = load(path)
    answers = explain(binary, examples, FIXED | {"mends no error": HARD}, "--traits", "--sources", str(SOURCES))
    choices = [choice(example, answer) for example, answer in zip(examples, answers)]
    weights = fit(choices)
    print("# What each trait adds to the cost of blaming an expression. scripts/fit-costs.py writes this file.")
    print(as_text(weights), end="", flush=True)
    print(f"on the programs that were fitted: {hits(binary, examples, weights) / len(examples):.1%}", file=sys.stderr)
    ranks = [name for name, _ in Counter(example.exercise() for example in examples).most_common()]
    splits = {
        "run of consecutive programs": [index * PARTS // len(examples) for index in range(len(examples))],
        "set of exercises": [ranks.index(example.exercise()) % PARTS for example in examples],
    }
    for name, parts in splits.items():
        print(f"with each {name} held out in turn: {held_out(binary, examples, choices, parts):.1%}", file=sys.stderr)


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    main(*sys.argv[1:])
