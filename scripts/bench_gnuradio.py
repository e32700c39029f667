#!/usr/bin/python3
"""Measures the blocks inside GNU Radio, through the launcher.

realtime    GNU Radio into qcsp-rx and back at 4 MS/s: drops, lost frames and the delay of each PDU
throughput  a pass-through block against one ZMQ hop from GNU Radio to GNU Radio
finite      finite flowgraphs, each of which must end by itself with everything delivered

It builds blockrunner from this clone, and exits 1 if a target is missed.
"""

import argparse
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any, Callable

import numpy as np
import pmt
from gnuradio import blocks, gr, zeromq

ROOT = Path(__file__).resolve().parent.parent
sys.path.insert(0, str(ROOT / "grc"))
import undertone  # noqa: E402

RATE = 4e6
SPS = 8
FRAME_SAMPLES = 7680 * SPS
SAMPLE_BYTES = 8


def capture(frames: int, gap: float, margin: int) -> tuple[Any, list[bytes]]:
    """Returns n120 frames at -10 dB per chip, with a margin of noise at each end, and their payloads."""
    random = np.random.default_rng(1)
    payloads = [random.bytes(45) for _ in range(frames)]
    command = ["blockrunner", "encode", f"--sps={SPS}", f"--gap={gap}", "--gain-db=-10", "--out=-"]
    command += [f"--payload={payload.hex()}" for payload in payloads]
    sent = np.frombuffer(subprocess.run(command, capture_output=True, check=True).stdout, np.complex64)
    sent = np.pad(sent, margin)
    noise = random.standard_normal(2 * len(sent), np.float32).view(np.complex64)
    return sent + noise * np.float32(0.5 ** 0.5), payloads


class Arrivals(gr.basic_block):
    """Notes when each PDU comes."""

    def __init__(self) -> None:
        super().__init__("arrivals", None, None)
        self.frames: list[tuple[float, float, bytes]] = []
        self.message_port_register_in(pmt.intern("in"))
        self.set_msg_handler(pmt.intern("in"), self.note)

    def note(self, pdu: Any) -> None:
        sample = pmt.to_python(pmt.car(pdu))["sample"]
        self.frames.append((time.monotonic(), sample, bytes(pmt.u8vector_elements(pmt.cdr(pdu)))))

    def payloads(self) -> list[bytes]:
        return [payload for _, _, payload in self.frames]


def cpu_seconds() -> float:
    return sum(os.times()[:4])


def realtime(options: argparse.Namespace) -> bool:
    samples, payloads = capture(frames=16, gap=3, margin=int(RATE / 4))
    passes = round(options.seconds * RATE / len(samples) + 0.5)
    top, arrivals = gr.top_block(), Arrivals()
    receiver = undertone.Block("qcsp-rx", sps=SPS, on_full="drop")
    top.connect(blocks.vector_source_c(samples, True), blocks.head(SAMPLE_BYTES, passes * len(samples)),
                blocks.throttle(SAMPLE_BYTES, RATE), receiver)
    top.msg_connect(receiver, "out", arrivals, "in")
    cpu, start = cpu_seconds(), time.monotonic()
    top.run()
    cpu, elapsed = cpu_seconds() - cpu, time.monotonic() - start
    # A frame is due when a source that began before the flowgraph did would give its last sample.
    delays = [1000 * (when - start - (sample + FRAME_SAMPLES) / RATE) for when, sample, _ in arrivals.frames]
    counts = receiver.counts["inputs"]["in"]
    print(f"{counts['items']} samples in {elapsed:.2f} s, dropped {counts['dropped']}, gaps {counts['gaps']}, "
          f"{100 * cpu / elapsed:.0f}% of a core")
    print(f"{len(delays)} of {passes * len(payloads)} frames; "
          f"delay: median {statistics.median(delays):.1f} ms, worst {max(delays):.1f} ms")
    return counts["dropped"] == 0 and arrivals.payloads() == passes * payloads and max(delays) <= 100


def throughput(options: argparse.Namespace) -> bool:
    items = 100_000_000

    def stock_hop(top: gr.top_block, source: gr.basic_block, sink: gr.basic_block) -> None:
        endpoint = f"ipc://{options.scratch}/hop{time.monotonic_ns()}"
        top.connect(source, zeromq.pub_sink(SAMPLE_BYTES, 1, endpoint, 100, True, -1, "", False))
        top.connect(zeromq.sub_source(SAMPLE_BYTES, 1, endpoint, 100, True), sink)
        time.sleep(0.5)  # for the subscription

    def pass_through(top: gr.top_block, source: gr.basic_block, sink: gr.basic_block) -> None:
        top.connect(source, undertone.Block("delay", items=0), sink)

    def rate(connect: Callable[[gr.top_block, gr.basic_block, gr.basic_block], None]) -> tuple[float, float]:
        # A stock source never ends, and a Head after it ends only when more comes.
        top, source = gr.top_block(), blocks.head(SAMPLE_BYTES, items + 100_000)
        sink = blocks.head(SAMPLE_BYTES, items)
        top.connect(blocks.null_source(SAMPLE_BYTES), source)
        top.connect(sink, blocks.null_sink(SAMPLE_BYTES))
        connect(top, source, sink)
        cpu, start = cpu_seconds(), time.monotonic()
        top.run()
        return items / (time.monotonic() - start) / 1e6, items / (cpu_seconds() - cpu) / 1e6

    runs = np.array([[rate(stock_hop), rate(pass_through)] for _ in range(5)])
    for clock, (stock, ours) in zip(("elapsed", "CPU"), np.median(runs, axis=0).T):
        print(f"by {clock} time: one stock hop {stock:.0f} MS/s, there and back through a block {ours:.0f} MS/s, "
              f"ratio {ours / stock:.2f}")
    return True


def finite(options: argparse.Namespace) -> bool:
    samples, payloads = capture(frames=10, gap=0.5, margin=0)
    complete = 0
    for _ in range(options.runs):
        top, sink, arrivals = gr.top_block(), blocks.vector_sink_c(), Arrivals()
        relay, receiver = undertone.Block("delay", items=0), undertone.Block("qcsp-rx", sps=SPS)
        top.connect(blocks.vector_source_c(samples), relay, receiver)
        top.connect(relay, sink)
        top.msg_connect(receiver, "out", arrivals, "in")
        top.run()
        complete += np.array_equal(sink.data(), samples) and arrivals.payloads() == payloads
    print(f"{complete} of {options.runs} runs ended with all {len(samples)} samples and {len(payloads)} frames")
    return bool(complete == options.runs)


def main() -> int:
    measurements = {"realtime": realtime, "throughput": throughput, "finite": finite}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("measurement", choices=measurements)
    parser.add_argument("--seconds", type=float, default=60, help="length of realtime")
    parser.add_argument("--runs", type=int, default=20, help="runs of finite")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as options.scratch:
        subprocess.run(["go", "build", "-o", options.scratch, "./cmd/blockrunner"], cwd=ROOT, check=True)
        os.environ["PATH"] = options.scratch + os.pathsep + os.environ["PATH"]
        print(f"GNU Radio {gr.version()}, load average {os.getloadavg()[0]:.1f}")
        return 0 if measurements[options.measurement](options) else 1


if __name__ == "__main__":
    sys.exit(main())
