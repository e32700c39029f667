#!/usr/bin/env python3
"""Gives each path an input and one ten times as long, and prints the processor time and the peak memory.

Usage: scripts/scaling.py [BLOCKRUNNER]. It needs GNU time, and 200 MB in the temporary folder.
"""

import subprocess
import sys
import tempfile
from pathlib import Path

RELAY = """version: 1
variables: {n: 0}
blocks: {source: {type: signal-source, signal: zeros, length: $n}, a: delay, b: delay}
connections: [source -> a -> b -> /dev/null]"""
FRAMES = """version: 1
blocks: {source: {type: frame-source, path: frames.jsonl}, sink: {type: frame-sink, path: /dev/null}}
connections: [source -> sink]"""
# A name, the shorter length, a call that makes the input, and the call that is measured.
CASES = [
    ("samples through three processes", 20_000_000, "version", "run relay.yaml --set n={n}"),
    ("JSON lines, then MessagePack on a socket", 20_000,
     "frame-source --count {n} --out frames.jsonl", "run frames.yaml"),
    ("decode, on noise", 8_000_000,
     "signal-source --power-db -12 --length {n} --out noise.ci8", "decode noise.ci8 --sps 8"),
]


def measure(binary: str, call: str, folder: Path) -> tuple[float, float]:
    """Returns the seconds of all its processes, and the megabytes of the largest."""
    subprocess.run(["time", "-o", "used", "-f", "%U %S %M", binary, *call.split()],
                   cwd=folder, check=True, capture_output=True)
    user, system, kilobytes = map(float, (folder / "used").read_text().split())
    return user + system, kilobytes / 1000


def main() -> None:
    binary = str(Path(sys.argv[1]).resolve()) if len(sys.argv) > 1 else "blockrunner"
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "relay.yaml").write_text(RELAY)
        (folder / "frames.yaml").write_text(FRAMES)
        for title, shorter, prepare, call in CASES:
            for length in (shorter, 10 * shorter):
                measure(binary, prepare.format(n=length), folder)
                seconds, megabytes = measure(binary, call.format(n=length), folder)
                print(f"{title}: {length:,} in {seconds:.2f} s and {megabytes:.0f} MB", flush=True)


if __name__ == "__main__":
    main()
