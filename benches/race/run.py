#!/usr/bin/env python3
"""Races two `epilog` commands on the benchmarks for data, games and law, and prints the ratio of their costs.

Each figure is the processor time of a whole process: the best of several runs, which the two take in turn. On a busy
machine, trust --instructions instead. That counts with valgrind, which is 50 times as slow, so lower --scale for it.
A ratio above 1 means that the new command costs more. The two must print the same. It needs Cargo and Linux.
"""

import argparse
import os
import re
import resource
import subprocess
import sys
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from cases import WORK, Case, Command, all_cases

# A case gets more rounds until it has had this long, since short runs vary most.
SECONDS_FOR_EACH_CASE = 3
MOST_ROUNDS = 200


@dataclass(frozen=True)
class Runner:
    name: str
    epilog: str
    cache_folder: Path
    native: bool


@cache
def checker(runner: Runner, rules: Path) -> Path:
    built = WORK / runner.name / f"{rules.parent.name}-{rules.stem}"
    built.parent.mkdir(parents=True, exist_ok=True)
    command: Command = [runner.epilog, "build", rules, "-o", built, *(["--native"] if runner.native else [])]
    subprocess.run(command, env=os.environ | {"EPILOG_CACHE_DIR": str(runner.cache_folder)}, check=True)
    return built


def command_line(runner: Runner, case: Case) -> Command:
    start: Command = [runner.epilog, "run", case.rules, "--"] if case.interpreted else [checker(runner, case.rules)]
    return [*start, *case.arguments, "--threads", str(case.threads)]


def processor_time() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def run(command: Command, case: Case) -> float:
    """The processor seconds that a command takes. What it prints is left in WORK."""
    with open(case.requests or os.devnull) as source, (WORK / "output").open("w") as sink:
        start = processor_time()
        done = subprocess.run(command, stdin=source, stdout=sink, stderr=subprocess.PIPE, text=True, check=False)
        seconds = processor_time() - start
    if done.returncode:
        sys.exit(f"{' '.join(map(str, command))} ended with status {done.returncode}:\n{done.stderr}")
    return seconds


def results(command: Command, case: Case) -> str:
    """What a command prints, without the timings that games report."""
    run(command, case)
    return re.sub(r'"(seconds|\w*per_second)":[\d.e+-]+', "", (WORK / "output").read_text())


def best_seconds(commands: list[Command], case: Case, least_rounds: int) -> list[float]:
    times: list[list[float]] = [[] for _ in commands]
    turns = list(zip(commands, times, strict=True))
    for finished in range(max(MOST_ROUNDS, least_rounds)):
        if finished >= least_rounds and sum(map(sum, times)) > SECONDS_FOR_EACH_CASE:
            break
        for command, taken in turns:
            taken.append(run(command, case))
        # Neither always runs in the other's wake.
        turns.reverse()
    return [min(taken) for taken in times]


def instructions(command: Command, case: Case) -> int:
    counts = WORK / "counts"
    run(["valgrind", "--tool=cachegrind", "--cache-sim=no", f"--cachegrind-out-file={counts}", *command], case)
    return int(counts.read_text().rpartition("summary:")[2])


def read_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("baseline", help="the command to compare with")
    parser.add_argument("new", help="the command to judge")
    caches = [WORK / "baseline/cache", WORK / "new/cache"]
    parser.add_argument("--caches", nargs=2, type=Path, default=caches, help="the build cache of each")
    parser.add_argument("--only", default="", help="run the cases in whose name this pattern is found")
    parser.add_argument("--scale", type=float, default=1, help="multiply the sizes by this")
    parser.add_argument("--rounds", type=int, default=5, help="run each at least this often")
    # valgrind does not know the newest instructions.
    either = parser.add_mutually_exclusive_group()
    either.add_argument("--native", action="store_true", help="tune the checkers for this processor")
    either.add_argument("--instructions", action="store_true", help="count instructions too")
    return parser.parse_args()


def main() -> None:
    options = read_options()
    WORK.mkdir(parents=True, exist_ok=True)
    runners = [
        Runner("baseline", options.baseline, options.caches[0], options.native),
        Runner("new", options.new, options.caches[1], options.native),
    ]
    print(f"{'':26} {'baseline':>11} {'new':>11} {'ratio':>6}{'  instructions' if options.instructions else ''}")
    differing = []
    for name, make_case in all_cases(options.scale).items():
        if not re.search(options.only, name):
            continue
        case = make_case()
        commands = [command_line(runner, case) for runner in runners]
        if len({results(command, case) for command in commands}) > 1:
            differing.append(name)
        baseline, new = best_seconds(commands, case, options.rounds)
        line = f"{name:26} {1000 * baseline:8.1f} ms {1000 * new:8.1f} ms {new / baseline:6.2f}"
        if options.instructions:
            baseline_count, new_count = (instructions(command, case) for command in commands)
            line += f" {new_count / baseline_count:13.3f}"
        print(line, flush=True)
    if differing:
        sys.exit(f"the two print different results in: {', '.join(differing)}")


if __name__ == "__main__":
    main()
