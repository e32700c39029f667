#!/usr/bin/python3
"""Times all of `blockrunner decode` beside GNU Radio's 89-tap fir_filter_ccf, on one core.

The capture is cf32 at 8 samples per chip, with stem frames at -8 dB filling a tenth of the time.
It exits 1 if a frame is lost, or if decode is not 1.5 times as fast in under 100 MB.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from gnuradio import blocks, filter, gr

import qcsp_tools

SPS = 8


def filter_seconds(capture: Path, taps: list[float] | None) -> float:
    """Returns the CPU time of a flowgraph that reads the capture, and filters it if there are taps."""
    graph = gr.top_block()
    stages = [filter.fir_filter_ccf(1, taps)] if taps else []
    graph.connect(blocks.file_source(8, str(capture)), *stages, blocks.null_sink(8))
    start = time.process_time()
    graph.run()
    return time.process_time() - start


def decode_seconds(binary: str, capture: Path, level: str, frames: int) -> tuple[float, float]:
    """Returns the CPU time of decode from start to exit, and its peak memory in MB."""
    command = ["/usr/bin/time", "-f", "%U %S %M", binary, "decode", str(capture), "--profile=stem", f"--sps={SPS}"]
    done = subprocess.run(command, env={**os.environ, "UNDERTONE_SIMD": level}, capture_output=True, check=True)
    if len(done.stdout.splitlines()) != frames:
        sys.exit(f"decode found {len(done.stdout.splitlines())} of {frames} frames")
    user, system, kilobytes = map(float, done.stderr.splitlines()[-1].split())
    return user + system, kilobytes / 1000


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--frames", type=int, default=200)
    parser.add_argument("--rounds", type=int, default=5)
    parser.add_argument("--all-cores", action="store_true", help="pin neither side to one core")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        binary, capture, tool = qcsp_tools.blockrunner(Path(folder)), Path(folder, "in.cf32"), qcsp_tools.transmitter()
        rng = np.random.default_rng(1)
        tool.capture(rng, tool.random_frames(rng, [-8] * args.frames), SPS, gap=9)[0].tofile(capture)
        chips, taps = capture.stat().st_size / 8 / SPS, list(filter.firdes.root_raised_cosine(1, SPS, 1, 0.35, 89))
        if not args.all_cores:
            os.sched_setaffinity(0, [max(os.sched_getaffinity(0))])
        rounds = []
        for _ in range(args.rounds):  # in turn, so that both see the same load
            ours = [decode_seconds(binary, capture, level, args.frames) for level in ("avx512", "avx2")]
            rounds.append((filter_seconds(capture, taps), filter_seconds(capture, None), *ours[0], *ours[1]))
    peer, reading, widest, widest_mb, avx2, avx2_mb = np.median(rounds, axis=0)
    print(f"GNU Radio: {peer / chips * 1e9:.0f} ns per chip, {reading / chips * 1e9:.0f} of them to read the file")
    for name, seconds, megabytes in (("best kernels", widest, widest_mb), ("AVX2", avx2, avx2_mb)):
        print(f"decode, {name}: {seconds / chips * 1e9:.0f} ns per chip, {peer / seconds:.2f} times as fast,"
              f" {megabytes:.0f} MB")
    sys.exit(0 if peer / widest >= 1.5 and widest_mb < 100 else 1)


if __name__ == "__main__":
    main()
