"""Decides batch requests on Spark: ships a checker to each executor and pipes partitions through it.

    spark-submit decide.py CHECKER REQUESTS REPLIES

REQUESTS is JSON Lines, wherever Spark can read it. REPLIES is a new folder, whose parts are in the order of
the requests. The checker must be built for the executors' system.
"""

import subprocess
import sys
import tempfile
from collections.abc import Iterable, Iterator
from pathlib import Path

from pyspark import RDD, SparkContext, SparkFiles


def decide(checker: Path, requests: "RDD[str]") -> "RDD[str]":
    """The reply to each request, in the same partition and order."""
    # Spark copies the file to each executor, and makes it executable.
    requests.context.addFile(str(checker.resolve()))
    name = checker.resolve().name

    def decide_partition(lines: Iterable[str]) -> Iterator[str]:
        # Only the executor knows where its copy is. Spark already runs a task for each core.
        command = [SparkFiles.get(name), "batch", "--threads", "1"]
        with tempfile.TemporaryFile() as partition:
            partition.writelines(f"{line}\n".encode() for line in lines)
            partition.seek(0)
            with subprocess.Popen(command, stdin=partition, stdout=subprocess.PIPE) as process:
                assert process.stdout
                yield from (reply.decode().removesuffix("\n") for reply in process.stdout)
        if process.returncode:
            raise subprocess.CalledProcessError(process.returncode, command)

    return requests.mapPartitions(decide_partition)


if __name__ == "__main__":
    if len(sys.argv) != 4:
        sys.exit(__doc__)
    with SparkContext(appName="epilog") as spark:
        decide(Path(sys.argv[1]), spark.textFile(sys.argv[2])).saveAsTextFile(sys.argv[3])
