"""Decides batch requests on Spark: ships a checker to each executor and pipes partitions through it.

    spark-submit decide.py CHECKER REQUESTS REPLIES

REQUESTS is JSON Lines, wherever Spark can read it. REPLIES is a new folder, whose parts are in the order of
the requests. The checker must be built for the executors' system.
"""

import shlex
import sys
from pathlib import Path

from pyspark import RDD, SparkContext


def decide(checker: Path, requests: "RDD[str]") -> "RDD[str]":
    """The reply to each request, in the same partition and order."""
    # Spark puts the file in each executor's working folder, and makes it executable.
    requests.context.addFile(str(checker.resolve()))
    # Spark already runs a task for each core.
    return requests.pipe(shlex.join([f"./{checker.name}", "batch", "--threads", "1"]), checkCode=True)


if __name__ == "__main__":
    if len(sys.argv) != 4:
        sys.exit(__doc__)
    with SparkContext(appName="epilog") as spark:
        decide(Path(sys.argv[1]), spark.textFile(sys.argv[2])).saveAsTextFile(sys.argv[3])
