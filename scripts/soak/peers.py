"""The soak's own peers: a publisher that can misbehave, and a subscriber that checks every sample."""

from __future__ import annotations

import os
import queue
import socket
import struct
import threading
import time

import numpy as np
import zmq

PATIENCE = 60
HEADER = struct.Struct("<3sQQ")
MAGIC = b"\xf0\x5f\x01"
MESSAGES_A_SECOND = 20
# Sample n has the value n modulo this, which a float32 holds exactly.
PERIOD = 1 << 20


def frame_header(size: int, flags: int = 0) -> bytes:
    return struct.pack(">BQ", flags | 2, size)


def frame(body: bytes, flags: int = 0) -> bytes:
    return frame_header(len(body), flags) + body


def handshake(role: bytes) -> bytes:
    greeting = (b"\xff" + bytes(8) + b"\x7f\x03\x00NULL").ljust(64, b"\0")
    return greeting + frame(b"\x05READY\x0bSocket-Type" + struct.pack(">I", len(role)) + role, flags=4)


def ramp(offset: int, items: int) -> bytes:
    return (np.arange(offset, offset + items) % PERIOD).astype(np.complex64).tobytes()


class Feeder(threading.Thread):
    """Speaks ZMTP itself, so that it can stop in mid-message, and keeps count of the harm it does."""

    def __init__(self, path: str, rate: int) -> None:
        super().__init__(daemon=True)
        self.path, self.items = path, rate // MESSAGES_A_SECOND
        self.offset = self.withheld = self.gaps = self.malformed = 0
        self.orders: queue.Queue[str] = queue.Queue()

    def obey(self, order: str) -> None:
        """Returns once the order is carried out, and a good message has followed it."""
        self.orders.put(order)
        self.orders.join()

    def _accept(self) -> socket.socket:
        if os.path.exists(self.path):
            os.remove(self.path)
        with socket.socket(socket.AF_UNIX) as listener:
            listener.bind(self.path)
            listener.listen()
            link = listener.accept()[0]
        link.sendall(handshake(b"PUB"))
        heard = b""
        while not heard.endswith(b"\x00\x01\x01"):  # the subscription
            heard += link.recv(4096)
        return link

    def _next(self) -> bytes:
        self.offset += self.items
        first = self.offset - self.items
        return frame(HEADER.pack(MAGIC, first, 0) + ramp(first, self.items))

    def _misbehave(self, link: socket.socket, order: str) -> socket.socket:
        if order == "malformed":
            link.sendall(frame(HEADER.pack(MAGIC, self.offset, 3) + b"\xff" * 64))
            self.malformed += 1
            return link
        if order == "oversized":
            link.sendall(frame_header(1 << 60))
            self.malformed += 1
        if order == "cut":
            link.sendall(self._next()[:self.items])
            self.withheld, self.gaps = self.withheld + self.items, self.gaps + 1
        link.close()
        return self._accept()

    def run(self) -> None:
        link, order = self._accept(), ""
        while order != "pause":
            link.sendall(self._next())
            if order:
                self.orders.task_done()
            try:
                order = self.orders.get(timeout=1 / MESSAGES_A_SECOND)
            except queue.Empty:
                order = ""
            if order not in ("", "pause"):
                link = self._misbehave(link, order)
        self.link = link  # it stays open, so that the blocks stay as they are
        self.orders.task_done()


class Checker(threading.Thread):
    """A healthy libzmq subscriber, with heartbeats."""

    def __init__(self, endpoint: str) -> None:
        super().__init__(daemon=True)
        self.items = self.wrong = 0
        self.socket = zmq.Context.instance().socket(zmq.SUB)
        self.socket.heartbeat_ivl, self.socket.heartbeat_timeout = 200, 10_000
        self.socket.subscribe(b"")
        self.socket.connect(endpoint)

    def run(self) -> None:
        while True:
            message = self.socket.recv()
            _, offset, tags = HEADER.unpack_from(message)
            # The only tag is a gap's: an offset, "gap", an int32 and false.
            samples = message[HEADER.size + 20 * tags:]
            self.wrong += samples != ramp(offset, len(samples) // 8)
            self.items += len(samples) // 8


def visit(port: int, words: bytes, seconds: float = 0, reads: bool = False) -> None:
    """Connects to a block on loopback, says that, and leaves without a goodbye."""
    with socket.create_connection(("127.0.0.1", port), PATIENCE) as link:
        link.sendall(words)
        if reads:
            link.recv(4096)
        time.sleep(seconds)
