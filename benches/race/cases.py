"""What the race runs: the workloads of the other benchmarks, and the commands that none of those times."""

import json
import re
import runpy
import subprocess
import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cache, partial
from pathlib import Path

BENCHES = Path(__file__).resolve().parents[1]
WORK = BENCHES.parent / "target" / "race"
GOALS: dict[str, list[str]] = runpy.run_path(str(BENCHES / "data/run.py"))["GOALS"]
GAMES: dict[str, tuple[Path, int, int]] = runpy.run_path(str(BENCHES / "games/run.py"))["GAMES"]
FLIGHTS = BENCHES / "law/flights.epilog"
INSURANCE = BENCHES.parent / "examples/insurance"
CLAIMS = 100_000
# The share of the work that a slower way of doing it is given.
SMALL = 0.05

Command = Sequence[str | Path]


@dataclass(frozen=True)
class Case:
    rules: Path
    arguments: Command
    requests: Path | None = None
    threads: int = 1
    interpreted: bool = False


@cache
def tables(workload: str, scale: float) -> Path:
    folder = WORK / f"{workload}-{scale:g}"
    subprocess.run([sys.executable, BENCHES / "data/generate.py", workload, folder, "--scale", str(scale)], check=True)
    return folder


@cache
def claims(scale: float) -> list[str]:
    command: Command = [sys.executable, BENCHES / "law/claims.py", str(max(1, round(CLAIMS * scale)))]
    return subprocess.check_output(command, text=True).splitlines()


def write(name: str, lines: Sequence[str]) -> Path:
    (WORK / name).write_text("".join(f"{line}\n" for line in lines))
    return WORK / name


def on_tables(workload: str, scale: float, *arguments: str) -> Case:
    return Case(BENCHES / f"data/workloads/{workload}.epilog", [*arguments, "--facts", tables(workload, scale)])


def count(workload: str, scale: float) -> Case:
    return on_tables(workload, scale, "query", *GOALS[workload], "--count")


def game(name: str, *arguments: str) -> Case:
    rules, _, _ = GAMES[name]
    return Case(rules, [*arguments, "--seed", "1", "--format", "json"])


def batch(scale: float, change: Callable[[dict[str, str]], dict[str, object]] = dict) -> Case:
    requests = [json.dumps(change(json.loads(claim))) for claim in claims(scale)]
    return Case(FLIGHTS, ["batch"], requests=write("requests.jsonl", requests))


def with_why(request: dict[str, str]) -> dict[str, object]:
    return {**request, "why": True}


def with_conjunction(request: dict[str, str]) -> dict[str, object]:
    return {**request, "query": f"{request['query']} & passenger(Claim,Person)"}


def on_stored_claims(scale: float, *arguments: str) -> Case:
    facts = write("claims.epilog", re.findall(r'"facts": "([^"]*)"', "\n".join(claims(scale))))
    return Case(FLIGHTS, [*arguments, "--facts", facts])


def on_insurance(*arguments: str) -> Case:
    return Case(INSURANCE / "policy.epilog", [*arguments, "--facts", INSURANCE / "data"])


def all_cases(scale: float) -> dict[str, Callable[[], Case]]:
    """How to make each case, by its name. Making one writes its input."""
    cases: dict[str, Callable[[], Case]] = {f"data/{name}": partial(count, name, scale) for name in GOALS}
    for name, (_, playouts, depth) in GAMES.items():
        cases[f"games/{name}"] = partial(game, name, "playouts", str(max(1, round(playouts * scale / 4))))
        cases[f"games/{name}-perft"] = partial(game, name, "perft", str(depth if scale >= 1 else depth - 1))
    small = scale * SMALL
    return cases | {
        "games/solve": lambda: game("tictactoe", "solve"),
        "data/two-threads": lambda: replace(count("pointsto", scale), threads=2),
        "data/print": lambda: on_tables("triangles", scale, "query", *GOALS["triangles"]),
        "data/print-csv": lambda: on_tables("kinship", scale, "query", "parent(X,Y)", "--format", "csv"),
        "law/batch": lambda: batch(scale),
        "law/two-threads": lambda: replace(batch(scale), threads=2),
        "law/load": lambda: on_stored_claims(scale, "query", "passenger(C,P)", "--count"),
        "law/save": lambda: on_stored_claims(scale, "apply"),
        "ad-hoc/why": lambda: batch(small, with_why),
        "ad-hoc/conjunction": lambda: batch(small, with_conjunction),
        "ad-hoc/large-conjunction": lambda: on_tables("kinship", scale, "query", "parent(X,Y) & male(X)", "--count"),
        "start/query": lambda: on_insurance("query", "covered(C)"),
        "start/why": lambda: on_insurance("why", "covered(c1)"),
        "run/start": lambda: replace(on_insurance("query", "covered(C)"), interpreted=True),
        "run/data": lambda: replace(count("kinship", small), interpreted=True),
        "run/batch": lambda: replace(batch(small), interpreted=True),
    }
