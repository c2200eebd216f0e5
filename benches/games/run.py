#!/usr/bin/env python3
"""Measures random playouts of compiled games, beside bitboard engines written by hand.

Each game is built twice: tuned for this processor, and portable. Both must count the same move sequences as the
engine, and play the same games from one seed.

Each figure is the processor time of a whole process on one thread, the best of five runs taken in turn. It needs
Cargo and Unix.
"""

import argparse
import json
import resource
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
WORK = ROOT / "target" / "games"
ROUNDS = 5

# The rules of each game, the playouts to time, and the depth of move sequences to count.
GAMES = {
    "tictactoe": (ROOT / "examples/tictactoe/rules.epilog", 20_000_000, 9),
    "connectfour": (ROOT / "examples/connectfour/rules.epilog", 8_000_000, 9),
    "breakthrough": (HERE / "breakthrough.epilog", 1_500_000, 5),
}

Command = Sequence[str | Path]


def processor_time() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def race(commands: dict[str, Command]) -> dict[str, float]:
    """The seconds that each command takes."""
    seconds = dict.fromkeys(commands, float("inf"))
    moves = {}
    for _ in range(ROUNDS):
        for name, command in commands.items():
            start = processor_time()
            report = subprocess.check_output(command)
            seconds[name] = min(seconds[name], processor_time() - start)
            moves[name] = json.loads(report)["moves"]
    if moves["native"] != moves["portable"] or abs(moves["native"] / moves["by hand"] - 1) > 0.002:
        sys.exit(f"the games differ in length: {moves}")
    return seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--seed", default="1")
    parser.add_argument(
        "--epilog",
        help="the `epilog` command to build with, in place of this repository's",
    )
    options = parser.parse_args()
    WORK.mkdir(parents=True, exist_ok=True)
    cargo: Command = [
        "cargo",
        "run",
        "--quiet",
        "--manifest-path",
        ROOT / "Cargo.toml",
        "-p",
        "epilog-cli",
        "--",
    ]
    epilog = [options.epilog] if options.epilog else cargo
    by_hand = WORK / "handwritten"
    flags = ["-O", "-C", "target-cpu=native", "--edition", "2021"]
    subprocess.run(["rustc", *flags, HERE / "handwritten.rs", "-o", by_hand], check=True)

    for game, (rules, count, depth) in GAMES.items():
        sequences = subprocess.check_output([by_hand, game, "perft", str(depth)])
        commands: dict[str, Command] = {"by hand": [by_hand, game, "playouts", str(count)]}
        for name, tuning in {"native": ["--native"], "portable": []}.items():
            checker = WORK / f"{game}-{name}"
            subprocess.run([*epilog, "build", rules, *tuning, "-o", checker], check=True)
            if subprocess.check_output([checker, "perft", str(depth)]) != sequences:
                sys.exit(f"{checker.name} counts other move sequences than the engine")
            settings = ["--seed", options.seed, "--threads", "1", "--format", "json"]
            commands[name] = [checker, "playouts", str(count), *settings]
        seconds = race(commands)
        for name, taken in seconds.items():
            print(f"{game:13} {name:9} {count / taken:12,.0f} playouts a second  {seconds['by hand'] / taken:5.0%}")


if __name__ == "__main__":
    main()
