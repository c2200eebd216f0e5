#!/usr/bin/env python3
"""Compares the `epilog` command with clingo, an independent solver, on random programs.

Each program is asked for every view, whole and with some arguments given, on a random dataset and again after a
random action. Needs `pip install clingo`.

Many programs share a file, and with --build a checker. Checkers are not optimised unless --optimise says so, since
that takes several times as long. Each job then has a build cache of its own, under target/clingo.
"""

import argparse
import json
import os
import random
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import clingo
from programs import Program, Relation, Writer, atom

WORK = Path(__file__).resolve().parents[2] / "target" / "clingo"
# Enough to hide the cost of starting Cargo and linking. Far more would cost rustc more for each.
PROGRAMS_PER_FILE = 40


@dataclass(frozen=True)
class Options:
    epilog: str
    seed: int
    programs: int
    build: bool
    optimise: bool
    jobs: int


@dataclass
class Tally:
    queries: int = 0
    answered: int = 0
    disagreements: int = 0

    def add(self, other: "Tally") -> None:
        self.queries += other.queries
        self.answered += other.answered
        self.disagreements += other.disagreements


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


def call(command: list[str], text: str = "", variables: dict[str, str] | None = None) -> str:
    environment = os.environ | (variables or {})
    done = subprocess.run(command, input=text, env=environment, capture_output=True, text=True, check=False)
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


def make_checker(options: Options, job: int, rules: Path) -> list[str]:
    """The command that answers questions about these rules."""
    if not options.build:
        return [options.epilog, "run", str(rules), "--"]
    checker = str(rules.with_name("checker"))
    unoptimised = {"CARGO_PROFILE_CHECKER_OPT_LEVEL": "0", "EPILOG_CACHE_DIR": str(WORK / f"cache-{job}")}
    call([options.epilog, "build", str(rules), "-o", checker], variables=None if options.optimise else unoptimised)
    return [checker]


def try_file(options: Options, job: int, seeds: range) -> Tally:
    """Tries the programs of these seeds as one, and prints the disagreements."""
    programs = {seed: Writer(seed).write() for seed in seeds}
    asked = [each for seed, program in programs.items() for each in questions(program, random.Random(seed))]
    with tempfile.TemporaryDirectory() as folder:
        rules = Path(folder, f"seeds-{seeds[0]}-to-{seeds[-1]}.epilog")
        rules.write_text("".join(f"{line}\n" for program in programs.values() for line in program.epilog))
        reports = list(disagreements(asked, make_checker(options, job, rules)))
    for report in reports:
        print(report, flush=True)
    print(f"seeds {seeds[0]} to {seeds[-1]}: {len(reports)} disagreements", file=sys.stderr)
    return Tally(len(asked), sum(bool(question.expected) for question in asked), len(reports))


def run_job(options: Options, job: int) -> Tally:
    """Tries one job's share of the files."""
    seeds = range(options.seed, options.seed + options.programs)
    tally = Tally()
    for start in range(job * PROGRAMS_PER_FILE, len(seeds), options.jobs * PROGRAMS_PER_FILE):
        tally.add(try_file(options, job, seeds[start : start + PROGRAMS_PER_FILE]))
    return tally


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--epilog", default="epilog", help="the command to test")
    parser.add_argument("--seed", type=int, default=0, help="the seed of the first program")
    parser.add_argument("--programs", type=int, default=3000, help="how many programs to try")
    parser.add_argument("--build", action="store_true", help="compile the programs instead of interpreting them")
    parser.add_argument("--optimise", action="store_true", help="with --build, compile as for a user")
    parser.add_argument("--jobs", type=int, default=os.cpu_count(), help="how many files to try at once")
    options = Options(**vars(parser.parse_args()))
    total = Tally()
    with ProcessPoolExecutor(options.jobs) as pool:
        for tally in pool.map(partial(run_job, options), range(options.jobs)):
            total.add(tally)
    programs = f"{options.programs} {'compiled' if options.build else 'interpreted'} programs"
    print(f"{programs}, {total.queries} queries ({total.answered} with answers), {total.disagreements} disagreements")
    return 1 if total.disagreements or not total.queries else 0


if __name__ == "__main__":
    sys.exit(main())
