#!/usr/bin/python3
"""Injects faults at random into running blocks, and checks that nothing is lost uncounted and nothing grows.

    feeder -ipc-> relay -tcp-> victim -ipc-> sink
                        -tcp-> checker, and passing clients

The victim is killed and stalled. The relay and the sink must last, and are watched through their metrics.
It needs Linux, NumPy and pyzmq, and uses only loopback and a temporary folder.
"""

from __future__ import annotations

import argparse
import collections
import random
import re
import signal
import socket
import subprocess
import sys
import tempfile
import time
import urllib.request
from pathlib import Path
from typing import Callable

from peers import PATIENCE, Checker, Feeder, frame, handshake, visit

SUBSCRIBE = handshake(b"SUB") + frame(b"\x01")
# By how much each gauge's lowest value may grow, from the second quarter of the run to the last.
ALLOWED_GROWTH = {"resident_bytes": 8 << 20, "goroutines": 3, "open_descriptors": 2}
# Go returns a full queue's memory slowly, so only a run with this many faults in a quarter can judge it.
MEMORY_SAMPLES = 30
DIRECT = urllib.request.build_opener(urllib.request.ProxyHandler({}))


def until(what: str, condition: Callable[[], bool]) -> None:
    deadline = time.monotonic() + PATIENCE
    while not condition():
        if time.monotonic() > deadline:
            sys.exit(f"FAILED: gave up waiting for {what}")
        time.sleep(0.1)


class Block:
    """A process that passes its input on."""

    def __init__(self, binary: str, log: Path, *flags: str) -> None:
        with log.open("w") as messages:
            self.process = subprocess.Popen(
                [binary, "delay", "--items=0", "--exit-with-stdin", "--metrics=127.0.0.1:0", "--status-interval=200ms",
                 *flags], stdin=subprocess.PIPE, stderr=messages)
        until("the metrics", lambda: "/metrics" in log.read_text())
        self.url = re.findall(r"http://\S+", log.read_text())[0]

    def metrics(self) -> collections.Counter[str]:
        """Returns the process's gauges, the counts of its input, and with out_ those of its output."""
        with DIRECT.open(self.url, timeout=PATIENCE) as answer:
            lines = re.findall(r"(?m)^undertone_(\w+)\{(.*)\} (\S+)$", answer.read().decode())
        return collections.Counter({("out_" if '"out"' in labels else "") + name: round(float(value))
                                    for name, labels, value in lines})

    def end(self) -> None:
        self.process.kill()
        self.process.wait()


class Rig:
    def __init__(self, binary: str, folder: Path, rate: int, chance: random.Random) -> None:
        self.binary, self.folder, self.chance = binary, folder, chance
        with socket.create_server(("127.0.0.1", 0)) as spare:
            self.port = spare.getsockname()[1]
        self.fan_out = f"tcp://127.0.0.1:{self.port}"
        self.relay = Block(binary, folder / "relay.log", f"--in=ipc://{folder}/feed", f"--out={self.fan_out}",
                           "--on-full=out=drop", "--subscribers=2")
        self.sink = Block(binary, folder / "sink.log", f"--in=ipc://{folder}/victim", "--out=/dev/null")
        self.feeder, self.checker = Feeder(f"{folder}/feed", rate), Checker(self.fan_out)
        self.feeder.start()
        self.checker.start()
        self.start_victim()

    def start_victim(self) -> None:
        self.victim = Block(self.binary, self.folder / "victim.log",
                            f"--in={self.fan_out}", f"--out=ipc://{self.folder}/victim")
        self.await_flow()

    def await_flow(self) -> None:
        sent = self.feeder.offset
        until("the stream to resume", lambda: self.accounted(self.sink) > sent)

    @staticmethod
    def accounted(block: Block) -> int:
        counts = block.metrics()
        return counts["samples_total"] + counts["lost_samples_total"]

    def kill_victim(self) -> None:
        """It is a subscriber and a publisher, and leaves a stale ipc file."""
        self.victim.end()
        time.sleep(self.chance.uniform(0, 1))
        self.start_victim()

    def stall_victim(self) -> None:
        self.victim.process.send_signal(signal.SIGSTOP)
        time.sleep(self.chance.uniform(0.5, 8))  # the relay's queue holds about 5 s at the default rate
        self.victim.process.send_signal(signal.SIGCONT)

    def crowd(self) -> None:
        for _ in range(100):
            visit(self.port, SUBSCRIBE, reads=True)

    def faults(self) -> dict[str, Callable[[], None]]:
        return {
            "publisher restarted": lambda: self.feeder.obey("restart"),
            "publisher cut off in mid-message": lambda: self.feeder.obey("cut"),
            "malformed message": lambda: self.feeder.obey("malformed"),
            "oversized message": lambda: self.feeder.obey("oversized"),
            "block killed": self.kill_victim,
            "block stalled": self.stall_victim,
            "subscriber that never reads": lambda: visit(self.port, SUBSCRIBE, self.chance.uniform(0.5, 3)),
            "silent client": lambda: visit(self.port, b"", self.chance.uniform(0.5, 6)),
            "client that is not ZeroMQ": lambda: visit(self.port, self.chance.randbytes(200), reads=True),
            "100 passing subscribers": self.crowd,
        }

    def audit(self) -> dict[str, tuple[int, int]]:
        """Returns each count beside what it should be."""
        self.feeder.obey("pause")
        sent, delivered = self.feeder.offset, self.feeder.offset - self.feeder.withheld
        until("the sink to account for every sample", lambda: self.accounted(self.sink) >= sent)
        time.sleep(1)
        relay, sink = self.relay.metrics(), self.sink.metrics()
        print(f"the relay dropped {relay['out_dropped_total']} samples for stalled and departed subscribers; "
              f"the sink counted {sink['gaps_total']} gaps, of {sink['lost_samples_total']} samples")
        return {
            "relay: samples": (relay["samples_total"], delivered),
            "relay: gaps": (relay["gaps_total"], self.feeder.gaps),
            "relay: samples lost": (relay["lost_samples_total"], self.feeder.withheld),
            "relay: malformed": (relay["malformed_total"], self.feeder.malformed),
            "checker: samples": (self.checker.items, delivered),
            "checker: wrong messages": (self.checker.wrong, 0),
            "sink: samples and samples lost": (self.accounted(self.sink), sent),
        }


def report_growth(name: str, history: list[collections.Counter[str]]) -> bool:
    quarter, is_flat = max(len(history) // 4, 1), True
    for gauge, allowed in ALLOWED_GROWTH.items():
        early, late = (min(sample[gauge] for sample in part)
                       for part in (history[quarter:2 * quarter], history[-quarter:]))
        print(f"{name}: {gauge} {early} early, {late} late, {max(sample[gauge] for sample in history)} at most")
        is_judged = gauge != "resident_bytes" or quarter >= MEMORY_SAMPLES
        is_flat = is_flat and late > 0 and (late <= early + allowed or not is_judged)
    return is_flat


def soak(rig: Rig, seconds: float) -> bool:
    faults, done = rig.faults(), collections.Counter[str]()
    histories: dict[str, list[collections.Counter[str]]] = {"relay": [], "sink": []}
    deadline, deck = time.monotonic() + seconds, list[str]()
    while time.monotonic() < deadline or len(done) < len(faults):
        deck = deck or rig.chance.sample(list(faults), len(faults))
        name = deck.pop()
        faults[name]()
        done[name] += 1
        rig.await_flow()
        time.sleep(0.4)  # the metrics now show the blocks at rest
        histories["relay"].append(rig.relay.metrics())
        histories["sink"].append(rig.sink.metrics())
    print(f"{done.total()} faults:", ", ".join(f"{name} {count}" for name, count in sorted(done.items())))
    audit = rig.audit()
    for name, (got, wanted) in audit.items():
        print(f"{name} {got}" + ("" if got == wanted else f", and should be {wanted}"))
    flat = [report_growth(name, history) for name, history in histories.items()]
    return all(flat) and all(got == wanted for got, wanted in audit.values())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--minutes", type=float, default=20, help="each fault comes at least once, even with 0")
    parser.add_argument("--rate", type=int, default=500_000, help="samples a second")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--blockrunner", default="blockrunner")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory(prefix="soak") as folder:
        rig = Rig(options.blockrunner, Path(folder), options.rate, random.Random(options.seed))
        try:
            passed = soak(rig, 60 * options.minutes)
        finally:
            for block in (rig.relay, rig.victim, rig.sink):
                block.end()
    print("passed" if passed else "FAILED")
    sys.exit(not passed)


if __name__ == "__main__":
    main()
