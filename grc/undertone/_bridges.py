"""The GNU Radio blocks that carry one port each.

gr-zeromq's own blocks cannot serve: they lose what is sent before a subscriber
comes, never end a finite stream, and hang a flowgraph's stop when they block.
"""

from __future__ import annotations

import time
from collections import deque
from typing import Any, Callable

import numpy as np
import pmt
from gnuradio import gr

from ._process import Error, Port, say
from ._session import Session
from ._wire import END_TAG, Tag, pack_header, unpack

WORK_DONE = -1
# Large buffers mean few calls into Python, each of which may wait for the interpreter's lock.
BUFFER_BYTES = 2 << 20
# A radio delivers small packets. Gathering them for this long saves most of the cost of a message each.
GATHER_SECONDS = 0.004
ELEMENTS = {"complex": np.complex64, "float": np.float32, "byte": np.uint8}
IN, WAKE, SYSTEM, GAP_TAG = map(pmt.intern, ("in", "wake", "system", "gap"))


def item_type(port: Port) -> np.dtype[Any]:
    return np.dtype((ELEMENTS[port.type], (port.length,) if port.length > 1 else ()))


def enlarge_buffer(block: gr.basic_block) -> None:
    """Sets the size of a block's output buffer for its next run."""
    block.set_log_level("warn")
    block.set_max_output_buffer(0, -1)  # each run leaves a limit behind
    block.set_min_output_buffer(0, max(BUFFER_BYTES // block.output_signature().sizeof_stream_item(0), 2))


def finish(block: gr.basic_block) -> None:
    """Ends a block that has only message ports, as the scheduler would."""
    block.to_basic_block()._post(SYSTEM, pmt.cons(pmt.intern("done"), pmt.from_long(1)))


def forget_finish(block: gr.basic_block) -> None:
    """Discards a finish that came after the last run's stop, and would end the next."""
    while block.to_basic_block().delete_head_nowait(SYSTEM) is not None:
        pass


def is_connected(block: gr.sync_block) -> bool:
    """Says whether a stream bridge is part of the flowgraph that is starting."""
    return block.detail() is not None


class StreamIn(gr.sync_block):
    def __init__(self, port: Port, session: Callable[[], Session]) -> None:
        super().__init__(f"undertone_{port.name}_", [item_type(port)], None)
        self._port, self._session = port.name, session
        self._has_large_buffer = not port.optional
        self._message = memoryview(bytearray())  # kept, since fresh pages cost more than the copy

    def work(self, inputs: list[Any], outputs: list[Any]) -> int:
        session, items = self._session(), inputs[0]
        if session.closing.is_set():
            return WORK_DONE
        header = pack_header(self.nitems_read(0), self.get_tags_in_window(0, 0, len(items)))
        size = len(header) + items.nbytes
        if len(self._message) < size:
            self._message = memoryview(bytearray(size + BUFFER_BYTES))
        self._message[:len(header)], self._message[len(header):size] = header, items.data.cast("B")
        if not session.senders[self._port].send(self._message[:size]):
            return 0
        if self._has_large_buffer and items.nbytes < BUFFER_BYTES // 8:
            time.sleep(GATHER_SECONDS)
        return len(items)

    def stop(self) -> bool:
        # A flowgraph that is merely stopped sends no end, so a remote process outlives it.
        if self.detail().done():
            offset = self.nitems_read(0)
            self._session().end_input(self._port, pack_header(offset, [Tag(offset, END_TAG, pmt.PMT_T)]))
        return True


class StreamOut(gr.sync_block):
    def __init__(self, port: Port, session: Callable[[], Session]) -> None:
        super().__init__(f"undertone_{port.name}_", None, [item_type(port)])
        self._port, self._session, self._item = port.name, session, item_type(port)
        self.message_port_register_in(WAKE)
        self.set_msg_handler(WAKE, self.wake)
        self.start()

    def wake(self, message: Any) -> None:
        pass

    def start(self) -> bool:
        self._items = np.empty(0, self._item)
        self._tags: deque[Tag] = deque()
        self._offset: int | None = None  # the sender's, of the next item
        return True

    def work(self, inputs: list[Any], outputs: list[Any]) -> int:
        session, room, count = self._session(), outputs[0], 0
        try:
            while count < len(room) and (len(self._items) or self._load(session, wait=count == 0)):
                count += self._emit(room[count:], self.nitems_written(0) + count)
        except Error as cause:
            session.fail(Error(f"port {self._port}: {cause}"))
        if count == 0:
            if session.closing.is_set() or self._port not in session.open_streams:
                return WORK_DONE
            # The scheduler lets a source that gave nothing sleep for 250 ms, unless it has mail.
            self.to_basic_block()._post(WAKE, pmt.PMT_NIL)
        return count

    def _load(self, session: Session, wait: bool) -> bool:
        message = session.receivers[self._port].receive(wait) if self._port in session.open_streams else None
        if message is None:
            return False
        offset, tags, data = unpack(message)
        if not data:
            if any(pmt.eq(tag.key, END_TAG) for tag in tags):
                session.open_streams.discard(self._port)
            return False
        if len(data) % self._item.itemsize:
            raise Error(f"{len(data)} bytes are not whole items of {self._item.itemsize}; check the vector length")
        is_tagged = any(pmt.eq(tag.key, GAP_TAG) and tag.offset == offset for tag in tags)
        if self._offset is not None and offset != self._offset and not is_tagged:
            tags.insert(0, Tag(offset, GAP_TAG, pmt.from_long(max(offset - self._offset, -1))))
            say(session.label, f"port {self._port}: a gap from offset {self._offset} to {offset}")
        self._items, self._offset = np.frombuffer(data, self._item), offset
        self._tags = deque(sorted(tags, key=lambda tag: tag.offset))
        return True

    def _emit(self, room: Any, position: int) -> int:
        assert self._offset is not None
        count = min(len(room), len(self._items))
        room[:count], self._items = self._items[:count], self._items[count:]
        while self._tags and self._tags[0].offset < self._offset + count:
            tag = self._tags.popleft()
            self.add_item_tag(0, position + max(tag.offset - self._offset, 0), tag.key, tag.value, tag.srcid)
        self._offset += count
        return count

    def stop(self) -> bool:
        # As in GNU Radio, a block ends when nothing reads one of its streams any more.
        if self._port in self._session().open_streams:
            self._session().closing.set()
        return True


class FramesIn(gr.basic_block):
    def __init__(self, port: Port, session: Callable[[], Session]) -> None:
        super().__init__(f"undertone_{port.name}_", None, None)
        self._port, self._session = port, session
        self.message_port_register_in(IN)
        self.set_msg_handler(IN, self.forward)

    def forward(self, message: Any) -> None:
        self._session().send(self._port.name, pmt.serialize_str(message))

    def stop(self) -> bool:
        # The scheduler can see the sender's end before its last messages.
        while (message := self.to_basic_block().delete_head_nowait(IN)) is not None:
            self.forward(message)
        if self.finished() and not self._port.optional:
            self._session().end_input(self._port.name)
        return True


class Keeper(gr.basic_block):
    """Has the frame outputs, and keeps the flowgraph running until it is told to finish.

    A hierarchical block hears of no start or stop, so this one passes them on.
    """

    def __init__(self, frame_outputs: list[str], on_start: Callable[[], None], on_stop: Callable[[], None]) -> None:
        super().__init__("undertone_keeper", None, None)
        self._on_start, self._on_stop = on_start, on_stop
        self.message_port_register_in(WAKE)
        for name in [WAKE, *map(pmt.intern, frame_outputs)]:
            self.message_port_register_out(name)

    def start(self) -> bool:
        self._on_start()
        return True

    def stop(self) -> bool:
        self._on_stop()
        return True
