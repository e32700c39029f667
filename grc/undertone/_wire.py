"""Sockets that never block for long, and gr-zeromq's tag header."""

from __future__ import annotations

import struct
import threading
from typing import Any, Iterable, NamedTuple

import pmt
import zmq
from zmq.utils.monitor import recv_monitor_message

from ._process import Error

# No call waits longer than this, so a flowgraph can always be stopped.
TICK_MS = 50
STREAM_QUEUE = 4
MAGIC = b"\xf0\x5f\x01"
HEADER = struct.Struct("<3sQQ")
OFFSET = struct.Struct("<Q")
END_TAG = pmt.intern("stream_end")
END_RECORD = pmt.serialize_str(pmt.to_pmt({"type": "end"}))
LAST_PMT_CODE = 0x0D


class Tag(NamedTuple):
    offset: int
    key: Any
    value: Any
    srcid: Any = pmt.PMT_F


def pack_header(offset: int, tags: Iterable[Tag]) -> bytes:
    packed = [OFFSET.pack(tag.offset) + b"".join(map(pmt.serialize_str, (tag.key, tag.value, tag.srcid)))
              for tag in tags]
    return HEADER.pack(MAGIC, offset, len(packed)) + b"".join(packed)


def unpack(message: memoryview) -> tuple[int, list[Tag], memoryview]:
    """Returns the offset, the tags and the items."""
    if len(message) < HEADER.size or message[:len(MAGIC)] != MAGIC:
        raise Error("a message has no tag header; the sender needs --tags=true")
    _, offset, count = HEADER.unpack_from(message)
    rest, tags = message[HEADER.size:], []
    for _ in range(count):
        tag_offset = int.from_bytes(rest[:OFFSET.size], "little")
        key, rest = _take_pmt(rest[OFFSET.size:])
        value, rest = _take_pmt(rest)
        srcid, rest = _take_pmt(rest)
        tags.append(Tag(tag_offset, key, value, srcid))
    return offset, tags, rest


def _take_pmt(data: memoryview) -> tuple[Any, memoryview]:
    # pmt does not say how much it read, and copies all that it is given.
    window = 64
    while data:
        try:
            value = pmt.deserialize_str(bytes(data[:window]))
            size = len(pmt.serialize_str(value))
            if size < window and size <= len(data):
                return value, data[size:]
        except (RuntimeError, ValueError):
            pass
        if window > len(data):
            break
        window *= 8
    raise Error("a message has a malformed tag")


def unpack_frame(message: memoryview) -> Any:
    if not message or message[0] > LAST_PMT_CODE:
        raise Error("a message is not a PDU; the sender needs --encoding pmt")
    return pmt.deserialize_str(bytes(message))


class Link:
    """A socket that several threads may use. It sends by binding and receives by connecting, unless @ or > says."""

    def __init__(self, context: zmq.Context, kind: int, endpoint: str, is_stream: bool) -> None:
        self.socket = context.socket(kind)
        self._lock = threading.Lock()
        self._closed = False
        self.socket.linger, self.socket.reconnect_ivl = 0, 10
        self.socket.sndtimeo = TICK_MS
        if is_stream:
            self.socket.hwm, self.socket.sndbuf = STREAM_QUEUE, 1 << 20
        self._prepare()
        binds = endpoint[0] == "@" or (kind == zmq.XPUB and endpoint[0] != ">")
        try:
            (self.socket.bind if binds else self.socket.connect)(endpoint.lstrip("@>"))
        except zmq.ZMQError as cause:
            raise Error(f"cannot {'bind' if binds else 'connect to'} {endpoint}: {zmq.strerror(cause.errno or 0)}")
        bound = self.socket.last_endpoint if binds else b""
        self.is_exposed = bound.startswith(b"tcp://") and not bound.startswith((b"tcp://127.", b"tcp://[::1]"))

    def _prepare(self) -> None:
        raise NotImplementedError

    def close(self) -> None:
        self._closed = True
        with self._lock:
            self.socket.close()


class Sender(Link):
    """XPUB, unlike PUB, shows its subscriber, so the first message is never lost."""

    def __init__(self, context: zmq.Context, endpoint: str, is_stream: bool) -> None:
        self.has_met = False
        self._subscribed = False
        super().__init__(context, zmq.XPUB, endpoint, is_stream)

    def _prepare(self) -> None:
        self.socket.setsockopt(zmq.XPUB_NODROP, 1)

    def _listen(self, timeout_ms: int) -> None:
        while self.socket.poll(timeout_ms):
            self._subscribed, timeout_ms = self.socket.recv()[:1] == b"\x01", 0
            self.has_met = True

    def send(self, message: bytes | memoryview) -> bool:
        """Returns False if the message must be offered again."""
        if self._closed:
            return False
        with self._lock:
            if not self.has_met and not self.socket.closed:
                self._listen(TICK_MS)
            if not self.has_met or self.socket.closed:
                return False
            try:
                self.socket.send(message)
            except zmq.Again:
                return False
            return True

    def peer_has_left(self) -> bool:
        with self._lock:
            self._listen(0)
            return self.has_met and not self._subscribed


class Receiver(Link):
    def __init__(self, context: zmq.Context, endpoint: str, is_stream: bool) -> None:
        self.has_met = False
        self._connected = False
        super().__init__(context, zmq.SUB, endpoint, is_stream)

    def _prepare(self) -> None:
        self.socket.subscribe(b"")
        self._monitor = self.socket.get_monitor_socket(zmq.EVENT_HANDSHAKE_SUCCEEDED | zmq.EVENT_DISCONNECTED)

    def receive(self, wait: bool) -> memoryview | None:
        if self._closed:
            return None
        with self._lock:
            if self.socket.closed or not self.socket.poll(TICK_MS if wait else 0):
                return None
            return self.socket.recv_multipart(copy=False)[-1].buffer

    def peer_has_left(self) -> bool:
        while self._monitor.poll(0):
            self._connected = recv_monitor_message(self._monitor)["event"] == zmq.EVENT_HANDSHAKE_SUCCEEDED
            self.has_met = self.has_met or self._connected
        return self.has_met and not self._connected
