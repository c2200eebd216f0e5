#!/usr/bin/env python3
"""Measures `batch` on random claims under flights.epilog, beside a checker written by hand for just those claims.

Each time is that of a whole process, the best of five runs taken in turn. It needs Cargo and Linux.
"""

import argparse
import re
import subprocess
import sys
import time
from collections.abc import Sequence
from pathlib import Path

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
WORK = ROOT / "target" / "law"
ROUNDS = 5
SHARED_CLAIMS = 100_000

Command = Sequence[str | Path]


def build(epilog: str | None) -> tuple[Path, Path]:
    """The compiled checker and the hand-written one, both tuned for this processor."""
    ours, by_hand = WORK / "flights", WORK / "handwritten"
    cargo: Command = ["cargo", "run", "--quiet", "--manifest-path", ROOT / "Cargo.toml", "-p", "epilog-cli", "--"]
    command = [epilog] if epilog else cargo
    subprocess.run([*command, "build", HERE / "flights.epilog", "--native", "-o", ours], check=True)
    flags = ["-O", "-C", "target-cpu=native", "--edition", "2021"]
    subprocess.run(["rustc", *flags, HERE / "handwritten.rs", "-o", by_hand], check=True)
    return ours, by_hand


def write_claims(name: str, count: int, seed: int) -> Path:
    with (WORK / name).open("w") as out:
        subprocess.run([sys.executable, HERE / "claims.py", str(count), str(seed)], stdout=out, check=True)
    return WORK / name


def write_shared_facts() -> Path:
    """The facts of other claims, which no request is about."""
    requests = write_claims("others.jsonl", SHARED_CLAIMS, 0).read_text()
    facts = "\n".join(re.findall(r'"facts": "([^"]*)"', requests))
    (WORK / "shared.epilog").write_text(re.sub(r"\bc(?=\d)", "other", facts))
    return WORK / "shared.epilog"


def race(commands: dict[str, Command], claims: Path) -> dict[str, float]:
    """The seconds that each command takes. All must give the same replies."""
    seconds = dict.fromkeys(commands, float("inf"))
    replies = set()
    for _ in range(ROUNDS):
        for name, command in commands.items():
            with claims.open() as source, (WORK / "replies").open("w") as sink:
                start = time.perf_counter()
                subprocess.run(command, stdin=source, stdout=sink, check=True)
                seconds[name] = min(seconds[name], time.perf_counter() - start)
            replies.add((WORK / "replies").read_bytes())
    if len(replies) > 1:
        sys.exit("the replies differ")
    return seconds


def peak_megabytes(checker: Path, claims: Path, passes: int) -> float:
    """The peak memory over several passes through the claims, with new names in each."""
    text = claims.read_bytes()
    with subprocess.Popen([checker, "batch"], stdin=subprocess.PIPE, stdout=subprocess.DEVNULL) as process:
        assert process.stdin
        for number in range(passes):
            process.stdin.write(text.replace(b"_leg0", b"_first%d" % number))
        # The figure that `wait` gives would count this process too.
        status = Path(f"/proc/{process.pid}/status").read_text()
    return int(status.partition("VmHWM:")[2].split()[0]) / 1024


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--claims", type=int, default=500_000, help="how many claims to decide")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--epilog", help="the `epilog` command to build with, in place of this repository's")
    options = parser.parse_args()
    WORK.mkdir(parents=True, exist_ok=True)
    ours, by_hand = build(options.epilog)
    count, claims = (options.claims, write_claims("claims.jsonl", options.claims, options.seed))
    alone: Command = [ours, "batch", "--threads", "1"]
    sharing = [*alone, "--facts", write_shared_facts()]
    beside = f"one thread, beside {SHARED_CLAIMS:,} stored claims"
    seconds = race({"by hand": [by_hand], "one thread": alone, "all threads": [ours, "batch"], beside: sharing}, claims)
    seconds[beside] -= race({"loading": sharing}, write_claims("one.jsonl", 1, options.seed))["loading"]
    for name, taken in seconds.items():
        print(f"{name:42} {count / taken:10,.0f} claims a second  {seconds['by hand'] / taken:5.0%}")
    for passes in (1, 10):
        print(f"peak memory for {passes * count:,} claims: {peak_megabytes(ours, claims, passes):.1f} MB")


if __name__ == "__main__":
    main()
