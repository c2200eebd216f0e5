#!/usr/bin/env python3
"""Measures what a user waits for, in two source trees: installing the command, and its first `epilog build`.

Each figure is processor time, the system's included, from an empty target folder or cache. Downloads do not count.
The commands and their caches are left in target/waiting, where benches/race/run.py can use them. It needs Unix.
"""

import argparse
import os
import resource
import shutil
import subprocess
import time
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
WORK = ROOT / "target" / "waiting"
RULES = ROOT / "examples/insurance/policy.epilog"
SHOWN_CRATES = 20

# Runs rustc, and logs its processor time under the name of the package.
TIMED_RUSTC = """#!/usr/bin/env bash
TIMEFORMAT="${CARGO_PKG_NAME:-rustc} %U %S"
{ time "$@" 2>&9; } 9>&2 2>>"$RUSTC_TIMES"
"""


@dataclass(frozen=True)
class Cost:
    processor_seconds: float
    elapsed_seconds: float
    crate_milliseconds: Counter[str]


def processor_time() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def measure(command: list[str | Path], folder: Path) -> Cost:
    """Runs a command that calls Cargo, with its cache and target folder under `folder`."""
    wrapper = folder / "timed-rustc"
    wrapper.write_text(TIMED_RUSTC)
    wrapper.chmod(0o755)
    log = folder / "rustc-times"
    log.write_text("")
    variables = {
        "CARGO_TARGET_DIR": str(folder / "target"),
        "EPILOG_CACHE_DIR": str(folder / "cache"),
        "RUSTC_WRAPPER": str(wrapper),
        "RUSTC_TIMES": str(log),
        "LC_ALL": "C",
    }
    processor_before = processor_time()
    start = time.perf_counter()
    subprocess.run(command, env=os.environ | variables, check=True)
    elapsed = time.perf_counter() - start

    milliseconds: Counter[str] = Counter()
    for line in log.read_text().splitlines():
        name, user, system = line.split()
        milliseconds[name] += round(1000 * (float(user) + float(system)))
    return Cost(processor_time() - processor_before, elapsed, milliseconds)


def install(tree: Path, folder: Path) -> Cost:
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    subprocess.run(["cargo", "fetch", "--quiet", "--locked"], cwd=tree, check=True)
    cost = measure(["cargo", "install", "--quiet", "--locked", "--path", tree / "epilog-cli", "--root", folder], folder)
    shutil.rmtree(folder / "target")
    return cost


def first_build(folder: Path) -> Cost:
    return measure([folder / "bin/epilog", "build", RULES, "-o", folder / "policy"], folder)


def report(title: str, baseline: Cost, new: Cost) -> None:
    print(f"\n{title}: {new.processor_seconds / baseline.processor_seconds:.0%} of the baseline's processor time")
    for name, cost in (("baseline", baseline), ("new", new)):
        print(f"  {name}: {cost.processor_seconds:.0f} s, and {cost.elapsed_seconds:.0f} s elapsed")
        costliest = cost.crate_milliseconds.most_common(SHOWN_CRATES)
        print("    " + ", ".join(f"{crate} {taken / 1000:.1f}" for crate, taken in costliest), flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("baseline", type=Path, help="the tree to compare with")
    parser.add_argument("new", type=Path, nargs="?", default=ROOT, help="the tree to judge, if not this one")
    options = parser.parse_args()
    baseline = WORK / "baseline"
    new = WORK / "new"
    report("Installation", install(options.baseline, baseline), install(options.new, new))
    report("First build", first_build(baseline), first_build(new))


if __name__ == "__main__":
    main()
