"""Processor time and memory of reading one long simulated file: python benchmarks/reading.py [--hours 168]"""

import argparse
import resource
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from tui_actrec.storage.readers import read_file
from tui_actrec.values.files import ReadOptions

RATE_HZ, BLOCK_ROWS = 100, 30_000
GCDC_HEADER = (
    ";Title, http://www.gcdataconcepts.com, X6-2\n;Start_time, 2025-10-20, 08:00:00.000\n;Gain, low\n"
    ";SampleRate, 100,Hz\n;Headers, time,Ax,Ay,Az\n"
)


def write(path: Path, kind: str, hours: float) -> None:
    counts = np.rint(np.random.default_rng(0).normal((-25, 330, -65), 20, (BLOCK_ROWS, 3)))
    values = [
        ("%d,%d,%d" if kind == "GCDC" else "%.4f,%.4f,%.4f") % (*row,)
        for row in counts / (1 if kind == "GCDC" else 340)
    ]
    with path.open("w") as file:
        file.write(GCDC_HEADER if kind == "GCDC" else "time,x,y,z\n")
        for first in range(0, int(hours * 3600 * RATE_HZ), BLOCK_ROWS):
            milliseconds = (first + np.arange(BLOCK_ROWS)) * (1000 // RATE_HZ)
            if kind == "GCDC":
                times = [f"{each:.3f}" for each in (milliseconds / 1000).tolist()]
            else:
                times = np.datetime_as_string(np.datetime64("2025-10-20T08:00:00.000") + milliseconds).tolist()
            file.writelines(f"{when},{row}\n" for when, row in zip(times, values, strict=True))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--hours", type=float, default=6)
    hours = parser.parse_args().hours
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "recording.csv"
        for kind, columns in (("GCDC", (0, 1, 2, 3)), ("ISO CSV", (1, 2, 3))):
            write(path, kind, hours)
            began = time.process_time()
            samples = read_file(path, ReadOptions(), lambda _piece: None).samples
            ours = samples / (time.process_time() - began) / 1e6
            began = time.process_time()
            rows = len(np.loadtxt(path, delimiter=",", skiprows=5, usecols=columns, max_rows=500_000))
            theirs = rows / (time.process_time() - began) / 1e6
            print(f"{kind}: {samples} rows, {ours:.1f} million a second; numpy.loadtxt, numbers only: {theirs:.1f}")
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    print(f"Peak memory: {peak:.0f} MB")


if __name__ == "__main__":
    main()
