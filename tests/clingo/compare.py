#!/usr/bin/env python3
"""Compares the `epilog` command with clingo, an independent solver, on random programs.

Each program is asked for every view, whole and with some arguments given, on a random dataset and again after a
random action. Needs `pip install clingo`.
"""

import argparse
import json
import random
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import clingo
from programs import Program, Relation, Writer, atom

PROGRAMS_PER_FILE = 25


@dataclass
class Question:
    program: Program
    request: dict[str, str | list[str]]
    expected: list[str]


def model(program: Program, facts: set[str]) -> list[clingo.Symbol]:
    """The one stable model that a stratified program has."""
    control = clingo.Control(["--models=2", "--warn=none"])
    control.add("base", [], "\n".join([*program.clingo, *(f"{fact}." for fact in facts)]))
    control.ground([("base", [])])
    with control.solve(yield_=True) as found:
        [only] = [list(each.symbols(atoms=True)) for each in found]
    return only


def after(program: Program, facts: set[str], action: str) -> set[str]:
    atoms = model(program, facts | {action})
    added, deleted = ({str(a.arguments[0]) for a in atoms if a.name == kind} for kind in ("add", "del"))
    return facts - deleted | added


def questions(program: Program, rng: random.Random) -> Iterator[Question]:
    def ground(relation: Relation) -> str:
        return atom(relation.name, rng.choices(program.domain, k=relation.arity))

    facts = {ground(base) for base in program.base for _ in range(rng.randint(1, 5) * base.arity + rng.randrange(2))}
    action = ground(rng.choice(program.operations))
    for actions, dataset in (([], facts), ([action], after(program, facts, action))):
        atoms = model(program, dataset)
        for relation in program.views + (program.base if actions else []):
            rows = sorted([str(term) for term in a.arguments] for a in atoms if a.name == relation.name)
            wanted = rng.choice(rows) if rows and rng.random() < 0.7 else rng.choices(program.domain, k=relation.arity)
            for given in {(), tuple(n for n in range(relation.arity) if rng.random() < 0.6)}:
                goal = atom(relation.name, [wanted[n] if n in given else f"V{n}" for n in range(relation.arity)])
                answers = [atom(relation.name, row) for row in rows if all(row[n] == wanted[n] for n in given)]
                request: dict[str, str | list[str]] = {
                    "facts": " ".join(sorted(facts)),
                    "apply": actions,
                    "query": goal,
                }
                yield Question(program, request, sorted(answers))


def call(command: list[str], text: str = "") -> str:
    done = subprocess.run(command, input=text, capture_output=True, text=True, check=False)
    if done.returncode:
        sys.exit(f"{' '.join(command)} ended with status {done.returncode}:\n{done.stderr}")
    return done.stdout


def disagreements(asked: list[Question], checker: list[str]) -> Iterator[str]:
    replies = call([*checker, "batch"], "".join(json.dumps(question.request) + "\n" for question in asked))
    for question, line in zip(asked, replies.splitlines(), strict=True):
        reply = json.loads(line)
        if "answers" not in reply or sorted(reply["answers"]) != question.expected:
            rules = "\n".join(question.program.epilog)
            yield f"{rules}\n% {json.dumps(question.request)}\n% clingo: {question.expected}\n% epilog: {line}\n"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--epilog", default="epilog", help="the command to test")
    parser.add_argument("--seed", type=int, default=0, help="the seed of the first program")
    parser.add_argument("--programs", type=int, default=3000, help="how many programs to try")
    parser.add_argument("--build", action="store_true", help="compile the programs instead of interpreting them")
    options = parser.parse_args()
    seeds = range(options.seed, options.seed + options.programs)
    total = answered = wrong = 0
    with tempfile.TemporaryDirectory() as folder:
        rules, built = Path(folder, "rules.epilog"), str(Path(folder, "checker"))
        for start in range(0, len(seeds), PROGRAMS_PER_FILE):
            programs = {seed: Writer(seed).write() for seed in seeds[start : start + PROGRAMS_PER_FILE]}
            rules.write_text("".join(f"{line}\n" for program in programs.values() for line in program.epilog))
            if options.build:
                call([options.epilog, "build", str(rules), "-o", built])
            asked = [each for seed, program in programs.items() for each in questions(program, random.Random(seed))]
            for report in disagreements(asked, [built] if options.build else [options.epilog, "run", str(rules), "--"]):
                print(report)
                wrong += 1
            total += len(asked)
            answered += sum(bool(question.expected) for question in asked)
    print(f"{len(seeds)} programs, {total} queries ({answered} with answers), {wrong} disagreements")
    return 1 if wrong or not total else 0


if __name__ == "__main__":
    sys.exit(main())
