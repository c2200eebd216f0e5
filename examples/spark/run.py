#!/usr/bin/env python3
"""Decides random flight claims on Spark, and checks the replies against a single process.

It builds the checker and installs PySpark under target/spark. It tries Spark's local mode, and then a cluster of two
executors that listen only on loopback. It needs Cargo, Java 17 or 21, and Python 3.10 or later.
"""

import argparse
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
WORK = ROOT / "target" / "spark"
PYSPARK = "pyspark>=4.0,<5"
CORES = 2
# Each way to run Spark, with the number of executors that it has.
MASTERS = {f"local[{CORES}]": 1, f"local-cluster[{CORES},1,1024]": CORES}
LOOPBACK = "127.0.0.1"


def restart_with_pyspark() -> None:
    """Goes on in a Python environment that has PySpark, unless this is it."""
    home = WORK / "python"
    if Path(sys.prefix).resolve() == home.resolve():
        return
    python = home / "bin" / "python"
    if not (home / "bin" / "pip").exists():
        venv.create(home, with_pip=True)
    print("Installing PySpark", flush=True)
    subprocess.run([python, "-m", "pip", "install", "--quiet", "--disable-pip-version-check", PYSPARK], check=True)
    os.execv(python, [str(python), "-B", *sys.argv])


def build_checker(epilog: str | None) -> Path:
    cargo = ["cargo", "run", "--quiet", "--manifest-path", str(ROOT / "Cargo.toml"), "-p", "epilog-cli", "--"]
    build = ["build", str(ROOT / "benches/law/flights.epilog"), "-o", str(WORK / "flights")]
    subprocess.run(([epilog] if epilog else cargo) + build, check=True)
    return WORK / "flights"


def write_claims(count: int) -> Path:
    with (WORK / "claims.jsonl").open("w") as claims:
        subprocess.run([sys.executable, ROOT / "benches/law/claims.py", str(count)], stdout=claims, check=True)
    return WORK / "claims.jsonl"


def on_spark(master: str, checker: Path, claims: Path) -> tuple[list[str], int]:
    """The replies, and the number of executors that gave some."""
    import pyspark
    from decide import decide

    os.environ.update(
        SPARK_HOME=str(Path(pyspark.__file__).parent),
        SPARK_SCALA_VERSION="2.13",
        SPARK_LOCAL_IP=LOOPBACK,
        SPARK_LOCAL_HOSTNAME=LOOPBACK,
        PYSPARK_PYTHON=sys.executable,
    )
    settings = {
        "spark.master": master,
        "spark.driver.host": LOOPBACK,
        "spark.driver.bindAddress": LOOPBACK,
        "spark.ui.enabled": "false",
        "spark.master.rest.enabled": "false",
        "spark.log.level": "ERROR",
        # Wait for every executor before the first task.
        "spark.cores.max": str(CORES),
        "spark.scheduler.minRegisteredResourcesRatio": "1",
    }
    with pyspark.SparkContext(appName="epilog", conf=pyspark.SparkConf().setAll(list(settings.items()))) as spark:
        replies = decide(checker, spark.textFile(str(claims), minPartitions=4 * CORES))
        # Each executor has a working folder of its own.
        parts = replies.glom().map(lambda part: (os.getcwd(), part)).collect()
    return [reply for _, part in parts for reply in part], len({folder for folder, _ in parts})


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--claims", type=int, default=100_000, help="how many claims to decide")
    parser.add_argument("--epilog", help="the `epilog` command to build with, in place of this repository's")
    options = parser.parse_args()
    restart_with_pyspark()
    checker = build_checker(options.epilog)
    claims = write_claims(options.claims)
    with claims.open() as requests:
        alone = subprocess.run([checker, "batch"], stdin=requests, stdout=subprocess.PIPE, text=True, check=True)
    for master, expected_executors in MASTERS.items():
        replies, executors = on_spark(master, checker, claims)
        if replies != alone.stdout.splitlines() or len(replies) != options.claims:
            sys.exit(f"{master}: the replies differ from those of a single process")
        if executors != expected_executors:
            sys.exit(f"{master}: {executors} of the {expected_executors} executors did the work")
        print(f"{master}: {len(replies):,} replies agree with a single process")


if __name__ == "__main__":
    main()
