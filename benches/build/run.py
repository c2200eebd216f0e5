#!/usr/bin/env python3
"""Measures how long a crate with one `epilog!` block takes to compile, once its dependencies are built."""

import argparse
import json
import os
import random
import resource
import shutil
import subprocess
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
WORK = ROOT / "target" / "build"
SIZES = ((200, 0), (200, 20_000), (2000, 0))
BODIES = (
    "{a}(X,Y) & {b}(Y,Z)",
    "{a}(X,Y) & {own}(Y,Z)",
    "{a}(X,Y) & {b}(Y,Z) & ~{c}(X,Z)",
    "{a}(X,Y) & {b}(Y,W) & {c}(W,Z) & distinct(X,Z)",
    "{a}(X,Y) & evaluate(countofall(W,{b}(Y,W)),Z)",
)


def program(rules: int, facts: int) -> str:
    """Views of two rules each, which join, negate, count and recurse over earlier ones."""
    rng = random.Random(1)
    names = [f"base{number}" for number in range(10)]
    lines = [f"{rng.choice(names)}(k{number},{rng.randrange(1000)})" for number in range(facts)]
    for number in range(rules // 2):
        own = f"view{number}"
        for body in rng.sample(BODIES, 2):
            a, b, c = rng.choices(names, k=3)
            lines.append(f"{own}(X,Z) :- {body.format(a=a, b=b, c=c, own=own)}")
        names.append(own)
    return "\n".join(lines)


def build(rules: int, facts: int, flags: list[str]) -> tuple[float, float]:
    """The seconds that it takes, and the seconds of processor time."""
    main = 'fn main() { println!("{:?}", rules::State::new().holds(rules::view0(.., ..))); }'
    block = f"epilog::epilog! {{\nmod rules;\n#![allow(misspelled, endless)]\n{program(rules, facts)}\n}}"
    (WORK / "src/main.rs").write_text(f"{block}\n{main}\n")
    start, before = time.perf_counter(), resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime
    subprocess.run(
        ["cargo", "build", "--quiet", *flags], cwd=WORK, env=os.environ | {"CARGO_INCREMENTAL": "0"}, check=True
    )
    return time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime - before


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--release", action="store_true")
    flags = ["--release"] if parser.parse_args().release else []
    (WORK / "src").mkdir(parents=True, exist_ok=True)
    dependency = f"epilog-rs = {{ path = {json.dumps(str(ROOT))} }}"
    (WORK / "Cargo.toml").write_text(
        f'[package]\nname = "block"\nedition = "2024"\n[dependencies]\n{dependency}\n[workspace]\n'
    )
    shutil.copy(ROOT / "Cargo.lock", WORK)
    build(2, 0, flags)
    for rules, facts in SIZES:
        seconds, processor = build(rules, facts, flags)
        print(f"{rules:5} rules {facts:6} facts {seconds:6.1f} s, {processor:6.1f} s of processor time", flush=True)


if __name__ == "__main__":
    main()
