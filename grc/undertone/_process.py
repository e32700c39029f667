"""Finds blockrunner, asks it about a block, and runs it."""

from __future__ import annotations

import json
import os
import shutil
import signal
import subprocess
import sys
import tempfile
import threading
from dataclasses import dataclass
from pathlib import Path
from typing import Any

VERSION = "0.2.0"
RECORD_VERSION = 1
START_SECONDS = 30
STOP_SECONDS = 5
REINSTALL = "run `blockrunner grc install` again"


class Error(RuntimeError):
    """A block cannot start, or has failed."""


@dataclass(frozen=True)
class Port:
    name: str
    type: str
    length: int
    optional: bool
    is_stream: bool


@dataclass(frozen=True)
class Description:
    inputs: list[Port]
    outputs: list[Port]
    live: list[str]


def say(label: str, text: str) -> None:
    print(f"{label}: {text}", file=sys.stderr, flush=True)


def find_binary() -> str:
    """Returns the binary that installed this package, or else the one on PATH."""
    record = Path(__file__).with_name("installed.json")
    if not record.exists():
        found = shutil.which("blockrunner")
        if found is None:
            raise Error("blockrunner is not on PATH; run `blockrunner grc install`")
        return found
    try:
        fields = json.loads(record.read_bytes())
        if fields["version"] > RECORD_VERSION:
            raise ValueError("a newer release wrote it")
        return str(fields["binary"])
    except (OSError, ValueError, KeyError, TypeError) as cause:
        raise Error(f"cannot read {record} ({cause}); {REINSTALL}") from None


def describe(binary: str, block: str, settings: dict[str, str]) -> Description:
    """Has the binary check the settings and list the ports that follow from them."""
    command = [binary, "grc", "describe", "--", block, *(f"{name}={text}" for name, text in settings.items())]
    try:
        run = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, timeout=START_SECONDS)
        answer = json.loads(run.stdout)
        version = answer["version"]
    except OSError as cause:
        raise Error(f"cannot run {binary} ({cause.strerror}); if it has moved, {REINSTALL}") from None
    except (subprocess.TimeoutExpired, ValueError, KeyError, TypeError):
        raise Error(f"{binary} does not answer as blockrunner {VERSION} does; {REINSTALL}") from None
    if version != VERSION:
        raise Error(f"{binary} is version {version}, and the GNU Radio blocks are version {VERSION}; {REINSTALL}")
    if "error" in answer:
        raise Error(answer["error"])
    inputs, outputs = ([Port(**port) for port in answer[side]] for side in ("inputs", "outputs"))
    return Description(inputs, outputs, answer["live"])


class Child:
    """A running block. It watches its standard input, so it ends even if this process is killed."""

    def __init__(self, command: list[str], inputs: list[str], outputs: list[str]) -> None:
        # macOS's temporary folder is too long for a socket's path.
        self._folder = tempfile.mkdtemp(prefix="undertone-", dir="/tmp" if len(tempfile.gettempdir()) > 40 else None)
        self.endpoints = {name: f"ipc://{self._folder}/{name}" for name in inputs + outputs}
        self.report: dict[str, Any] = {}
        self._started = threading.Event()
        status, childs_status = os.pipe()
        # The child binds every socket, so it can also remove them.
        flags = [f"--{name}=@{endpoint}" for name, endpoint in self.endpoints.items()]
        flags += [f"--{option}={name}={value}" for name in outputs
                  for option, value in (("subscribers", 1), ("on-full", "block"))]
        flags += ["--exit-with-stdin", f"--status-fd={childs_status}", f"--private-dir={self._folder}"]
        try:
            # In a session of its own, Ctrl-C reaches it only through the flowgraph's stop.
            self._process = subprocess.Popen(
                command + flags, stdin=subprocess.PIPE, pass_fds=[childs_status], start_new_session=True)
        except OSError as cause:
            os.close(status)
            os.rmdir(self._folder)
            raise Error(f"cannot run {command[0]} ({cause.strerror})") from None
        finally:
            os.close(childs_status)
        self._watcher = threading.Thread(target=self._watch, args=[status], daemon=True)
        self._watcher.start()

    def _watch(self, status: int) -> None:
        with open(status, "rb") as lines:
            for line in lines:
                event = json.loads(line)
                if event["event"] == "ready":
                    self._started.set()
                elif event["event"] == "done":
                    self.report = event
        self._process.wait()
        self._started.set()

    def await_start(self) -> None:
        if not self._started.wait(START_SECONDS):
            raise Error(f"its process was not ready after {START_SECONDS} s")

    def has_ended(self) -> bool:
        """Raises Error if it ended badly."""
        if self._watcher.is_alive():
            return False
        code = self._process.returncode
        if code < 0:
            raise Error(f"its process died ({signal.strsignal(-code)})")
        if code > 0:
            raise Error(self.report.get("error", f"its process exited with status {code}"))
        return True

    def close(self) -> bool:
        """Returns False if the process had to be killed."""
        assert self._process.stdin is not None
        self._process.stdin.close()
        self._watcher.join(STOP_SECONDS)
        has_left = not self._watcher.is_alive()
        self._process.kill()
        self._watcher.join()
        shutil.rmtree(self._folder, ignore_errors=True)
        return has_left
