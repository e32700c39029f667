#!/usr/bin/python3
"""Counts the frames that `blockrunner decode` loses or gets wrong.

The captures come from an independent transmitter, with random timing, phase, carrier and gain.
Arguments after -- go to decode.
"""

import argparse
import itertools
import json
import subprocess
import tempfile
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
from scipy.stats import norm

import qcsp_tools

BATCH_FRAMES = 100
PAYLOAD_BYTES = {"n120": 45, "n60": 15, "stem": 15, "passed": 15}
LINES = [["tones"], ["agc", "8bit", "clip"], ["impulses"], ["echo"], ["clock"], ["rate"]]
ODD_RATE, ODD_OFFSET = 4.8, 0.9  # samples per chip, and cycles per chip
CLIP = 2  # deviations
HEADROOM_DB = 100  # frames this far above the transmitter's own noise are clean for the channel


@dataclass
class Tally:
    sent: int = 0
    found: int = 0
    wrong: int = 0
    twice: int = 0
    errors: list[tuple[float, float, float]] = field(default_factory=list)

    def add(self, truth: list[dict[str, Any]], frames: list[dict[str, Any]], sps: float) -> None:
        sent = {frame["payload"]: frame for frame in truth}
        right = {frame["payload"]: frame for frame in frames if frame["payload"] in sent}
        wrong = sum(frame["payload"] not in sent for frame in frames)
        self.sent += len(sent)
        self.found += len(right)
        self.wrong += wrong
        self.twice += len(frames) - len(right) - wrong
        for payload, frame in right.items():
            sample, snr_db, cfo = (abs(frame[key] - sent[payload][key]) for key in ("sample", "snr_db", "cfo"))
            self.errors.append((sample / sps, snr_db, cfo))

    def __str__(self) -> str:
        return f"{self.sent - self.found} of {self.sent} lost, {self.wrong} wrong, {self.twice} twice"


def channel_flags(air: tuple[str, ...], sps: float, rng: np.random.Generator) -> list[str]:
    """Returns the flags of `blockrunner channel` for the named impairments, each at its limit."""
    centre = ODD_OFFSET if "rate" in air else 0
    tones = ",".join(str(centre + offset) for offset in rng.uniform(-0.675, 0.675, 4))
    flags = {
        "tones": f"--dc-db=20 --tones={tones} --tone-db=20",
        "agc": "--agc-db=40 --agc-interval=38400",
        "8bit": "--bits=8 --step=1",
        "clip": f"--clip={CLIP}",
        "impulses": "--impulse-rate=0.0005 --impulse-db=50",
        "echo": f"--image-db=-20 --echo-db=-10 --echo-delay={rng.uniform(0, 2)}",
        "rate": f"--cfo={centre}",
    }
    return [f"--sps={sps}", f"--seed={rng.integers(1 << 31)}", *" ".join(flags.get(name, "") for name in air).split()]


def told_of_clipping(heard: np.ndarray, tones: np.ndarray) -> np.ndarray:
    """The best front end for a weak signal, given the tones: the score of each clipped I and Q value."""
    deviation = 0.5 ** 0.5
    value, mean = heard.view(np.float32) / deviation, tones.view(np.float32) / deviation
    score = value - mean
    for sign in (1, -1):
        clipped = sign * value > CLIP - 1e-4
        distance = CLIP - sign * mean[clipped]
        score[clipped] = sign * np.exp(norm.logpdf(distance) - norm.logsf(distance))
    return score.view(np.complex64)


class Bench:
    def __init__(self, args: argparse.Namespace, folder: Path) -> None:
        self.args = args
        self.binary = qcsp_tools.blockrunner(folder)
        self.tool = qcsp_tools.transmitter()
        self.rng = np.random.default_rng(args.seed)

    def run(self, arguments: list[str], samples: np.ndarray | None = None) -> bytes:
        data = b"" if samples is None else samples.tobytes()
        done = subprocess.run([self.binary, *arguments], input=data, capture_output=True)
        if done.returncode != 0:
            raise SystemExit(done.stderr.decode())
        return done.stdout

    def channel(self, samples: np.ndarray, flags: list[str]) -> np.ndarray:
        return np.frombuffer(self.run(["channel", "--in=-", "--out=-", *flags], samples), np.complex64)

    def decode(self, samples: np.ndarray, sps: float, flags: list[str]) -> list[dict[str, Any]]:
        arguments = ["decode", "-", "--json", "--workers=1", f"--profile={self.args.profile}", f"--sps={sps}"]
        gain = np.float32(10 ** self.rng.uniform(-4, 4))
        return [json.loads(line) for line in self.run(arguments + flags + self.args.rest, gain * samples).splitlines()]

    def chips(self, payloads: list[bytes]) -> list[np.ndarray]:
        if self.args.profile == "stem":
            return [self.tool.chips(payload) for payload in payloads]
        arguments = ["encode", f"--profile={self.args.profile}", "--sps=1", "--gap=0", "--out=-"]
        chips = np.frombuffer(self.run(arguments + [f"--payload={p.hex()}" for p in payloads]), np.complex64)
        return list(chips.real.reshape(len(payloads), -1))

    def batch(self, tally: Tally, count: int, air: tuple[str, ...]) -> None:
        args, rng = self.args, self.rng
        sps = ODD_RATE if "rate" in air else args.sps
        payloads = [rng.bytes(PAYLOAD_BYTES[args.profile]) for _ in range(count)]
        levels = rng.uniform(min(args.snr), max(args.snr), count) + (HEADROOM_DB if air else 0)
        sign = rng.choice([-1, 1]) if "clock" in air else 0
        frames = zip(payloads, self.chips(payloads), levels)
        samples, truth = self.tool.capture(rng, frames, sps, args.gap, ppm=50 * sign, drift=0.05 * sign)
        if air:
            flags = channel_flags(air, sps, rng)
            samples = self.channel(samples, [*flags, f"--gain-db=-{HEADROOM_DB}", "--snr-db=0"])
            if args.told:
                unclipped = [flag for flag in flags if not flag.startswith("--clip")]
                samples = told_of_clipping(samples, self.channel(np.zeros_like(samples), unclipped))
        tally.add(truth, self.decode(samples, sps, [f"--offset={ODD_OFFSET / sps}"] if "rate" in air else []), sps)

    def frames(self, air: tuple[str, ...]) -> None:
        tally, size = Tally(), 20 if air else BATCH_FRAMES  # impairments are drawn anew for each batch
        while tally.sent < self.args.frames:
            self.batch(tally, min(size, self.args.frames - tally.sent), air)
        if air or not tally.errors:
            print(f"{'+'.join(air)}: {tally}", flush=True)
        else:
            chips, decibels, cycles = np.median(tally.errors, axis=0)
            print(f"{tally}; median errors {chips:.3f} chip, {decibels:.2f} dB, {cycles:.1e} cycles per chip")

    def noise(self) -> None:
        length = int(self.args.noise * self.args.sps)
        source = [self.binary, "signal-source", f"--length={length}", f"--seed={self.args.seed}", "--out=-"]
        decode = [self.binary, "decode", "-", "--workers=1", f"--profile={self.args.profile}", f"--sps={self.args.sps}"]
        with subprocess.Popen(source, stdout=subprocess.PIPE) as noise:
            subprocess.run(decode + self.args.rest, stdin=noise.stdout, check=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--profile", choices=PAYLOAD_BYTES, default="stem")
    parser.add_argument("--sps", type=float, default=4)
    parser.add_argument("--snr", type=float, nargs="+", default=[-8.5], help="dB per chip, or the ends of a range")
    parser.add_argument("--gap", type=float, default=0.5, help="idle frame lengths; negative overlaps")
    parser.add_argument("--frames", type=int, default=1000)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--air", nargs="+", choices=sum(LINES, []), default=[], help="impairments to add")
    parser.add_argument("--all-air", action="store_true", help="each impairment, and each pair of them")
    parser.add_argument("--told", action="store_true", help="with tones and clip: tell the receiver the tones")
    parser.add_argument("--noise", type=float, help="decode this many chips of noise instead")
    parser.add_argument("rest", nargs="*", help="flags for decode")
    args = parser.parse_args()
    mixes = [tuple(args.air)]
    if args.all_air:
        mixes = [(name,) for name in sum(LINES, [])]
        mixes += [pair for lines in itertools.combinations(LINES, 2) for pair in itertools.product(*lines)]
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(args, Path(folder))
        if args.noise:
            bench.noise()
        else:
            for air in mixes:
                bench.frames(air)


if __name__ == "__main__":
    main()
