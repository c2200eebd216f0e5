#!/usr/bin/env python3
"""Measures compiled checkers on six large workloads. It needs Cargo and Linux.

    peers     one thread, beside the fastest of Ascent, Crepe and Datafrog
    scale     time and memory for each derived tuple, at ten times the size
    threads   two threads beside one, at ten times the size
    changes   one insertion, one removal and a query about one person, beside a fresh run

Except in `changes`, each time is that of a whole process, loading included: the best of three runs taken in turn.
"""

import argparse
import json
import os
import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
WORK = ROOT / "target" / "data"
NATIVE = os.environ | {"RUSTFLAGS": "-C target-cpu=native", "CARGO_TARGET_DIR": str(WORK / "native")}
PEERS = ("ascent", "ascent-tuned", "crepe", "datafrog")
KIN = ("grandparent", "sibling", "sister", "cousin", "ancestor", "children")
GOALS = {
    "reach": ["reach(X,Y)"],
    "samegen": ["samegen(X,Y)"],
    "pointsto": ["pointsto(P,X)"],
    "triangles": ["triangle(X,Y,Z)"],
    "crossword": ["crossword(A,B,C,D,E,F,G,H,I)"],
    "kinship": [*(f"{view}(X,Y)" for view in KIN), "parentofthree(X)"],
}

Command = Sequence[str | Path]


@dataclass(order=True)
class Run:
    seconds: float
    megabytes: float
    output: str

    def tuples(self) -> int:
        return sum(map(int, self.output.split()))


@dataclass(frozen=True)
class Options:
    seed: int
    epilog: str | None


def run(command: Command) -> Run:
    with (WORK / "output").open("w") as sink:
        start = time.perf_counter()
        _, status, usage = os.wait4(subprocess.Popen(command, stdout=sink).pid, 0)
        seconds = time.perf_counter() - start
    if status:
        sys.exit(f"failed: {' '.join(map(str, command))}")
    return Run(seconds, usage.ru_maxrss / 1024, (WORK / "output").read_text())


def race(commands: Sequence[Command]) -> list[Run]:
    rounds = [[run(command) for command in commands] for _ in range(3)]
    return [min(runs) for runs in zip(*rounds, strict=True)]


@cache
def facts(options: Options, name: str, scale: int) -> Path:
    folder = WORK / f"{name}-{scale}"
    arguments = ["--seed", str(options.seed), "--scale", str(scale)]
    subprocess.run([sys.executable, HERE / "generate.py", name, folder, *arguments], check=True)
    return folder


@cache
def checker(options: Options, name: str) -> Path:
    cargo: Command = ["cargo", "run", "--quiet", "--manifest-path", ROOT / "Cargo.toml", "-p", "epilog-cli", "--"]
    command = [options.epilog] if options.epilog else cargo
    rules = HERE / "workloads" / f"{name}.epilog"
    subprocess.run([*command, "build", rules, "--native", "-o", WORK / name], check=True)
    return WORK / name


def ours(options: Options, name: str, scale: int, threads: int) -> Command:
    flags: Command = ["--count", "--facts", facts(options, name, scale), "--threads", str(threads)]
    return [checker(options, name), "query", *GOALS[name], *flags]


def peers(options: Options) -> None:
    subprocess.run(["cargo", "build", "--release", "--quiet"], cwd=HERE / "peers", env=NATIVE, check=True)
    ratios = []
    for name, goals in GOALS.items():
        rivals: list[Command] = [[WORK / "native/release/peers", peer, name, facts(options, name, 1)] for peer in PEERS]
        mine, *theirs = race([ours(options, name, 1, 1), *rivals])
        best, peer = min(pair for pair in zip(theirs, PEERS, strict=True) if "counts" in pair[0].output)
        counts = json.loads(best.output)["counts"]
        if mine.output.split() != [str(counts[goal.partition("(")[0]]) for goal in goals]:
            sys.exit(f"{name}: counted {mine.output.split()}, and {peer} {counts}")
        ratios.append(best.seconds / mine.seconds)
        print(f"{name:10} {mine.seconds:6.3f} s {mine.megabytes:4.0f} MB", end="   ")
        print(f"{peer:12} {best.seconds:6.3f} s {best.megabytes:4.0f} MB {ratios[-1]:6.1f}x")
    print(f"{statistics.geometric_mean(ratios):.1f}x in geometric mean")


def scale(options: Options) -> None:
    for name in GOALS:
        small, large = race([ours(options, name, 1, 1), ours(options, name, 10, 1)])
        growth = large.tuples() / small.tuples()
        print(f"{name:10} {large.tuples():11,} tuples {large.seconds:6.2f} s {large.megabytes:5.0f} MB", end="   ")
        print(f"for each: {large.seconds / small.seconds / growth:.2f}x the time,", end=" ")
        print(f"{large.megabytes / small.megabytes / growth:.2f}x the memory")


def threads(options: Options) -> None:
    for name in GOALS:
        one, two = race([ours(options, name, 10, 1), ours(options, name, 10, 2)])
        if one.output != two.output:
            sys.exit(f"{name}: counted {one.output.split()} on one thread, and {two.output.split()} on two")
        print(f"{name:10} {one.seconds:6.2f} s on one, {two.seconds:6.2f} s on two {one.seconds / two.seconds:6.2f}x")


def changes(options: Options) -> None:
    folders = [facts(options, name, 1) for name in ("pointsto", "kinship")]
    subprocess.run(["cargo", "bench", "--quiet", "--bench", "changes", "--", *folders], cwd=ROOT, check=True)


def main() -> None:
    parts: dict[str, Callable[[Options], None]] = {part.__name__: part for part in (peers, scale, threads, changes)}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--only", choices=parts, help="run one part")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--epilog", help="the `epilog` command to build with, in place of this repository's")
    arguments = parser.parse_args()
    WORK.mkdir(parents=True, exist_ok=True)
    for name in [arguments.only] if arguments.only else parts:
        print(f"\n{name}", flush=True)
        parts[name](Options(arguments.seed, arguments.epilog))


if __name__ == "__main__":
    main()
