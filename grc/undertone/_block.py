"""The hierarchical block that users see."""

from __future__ import annotations

import atexit
import gc
import os
import sys
import threading
from typing import Any, Iterable, Mapping

import pmt
from gnuradio import blocks, gr

from ._bridges import (FramesIn, Keeper, StreamIn, StreamOut, enlarge_buffer, finish, forget_finish, is_connected,
                       item_type)
from ._process import STOP_SECONDS, Error, Port, describe, find_binary, say
from ._session import Session

# GNU Radio holds no reference to the Python side of a block, and crashes if that is collected.
_all_blocks: list[Block] = []


def _text(value: object) -> str:
    """Writes a value as the command line takes it. None leaves a parameter unset."""
    if value is None:
        return ""
    if isinstance(value, (bytes, bytearray)):
        return value.hex()
    if isinstance(value, Iterable) and not isinstance(value, str):
        return ",".join(map(_text, value))
    return str(value).strip("()") if isinstance(value, complex) else str(value)


def _settings(parameters: Mapping[str, object]) -> dict[str, str]:
    return {name.replace("_", "-"): _text(value) for name, value in parameters.items()}


def _signature(ports: list[Port]) -> gr.io_signature:
    sizes = [item_type(port).itemsize for port in ports if port.is_stream]
    return gr.io_signature.makev(len(sizes), len(sizes), sizes or [0])


class Block(gr.hier_block2):
    """Any block that `blockrunner list` names.

    Stream ports are numbered in the order of the block's help; frame ports are
    message ports with their own names, and carry PDUs.

    Args:
        block: the block's name, such as "qcsp-rx".
        label: its name in messages.
        on_full: "block" holds back the source when the block is too slow, and "drop" discards and counts.
        attach: an endpoint for each port, to use a process that is running elsewhere.
        parameters: the block's parameters, with _ for -.

    Attributes:
        error: why the last run failed, or None.
        counts: the last run's closing counts.

    Raises:
        Error: if the binary is missing or of another version, or a parameter is wrong.
    """

    def __init__(self, block: str, /, *, label: str = "", on_full: str = "block",
                 attach: Mapping[str, str] | None = None, **parameters: object) -> None:
        binary, settings = find_binary(), _settings(parameters)
        ports = describe(binary, block, settings)
        super().__init__(block, _signature(ports.inputs), _signature(ports.outputs))
        self.label = label or block
        self.error: Error | None = None
        self.counts: dict[str, Any] = {}
        self._command, self._settings, self._ports = [binary, block, f"--label={self.label}"], settings, ports
        self._on_full, self._attach = on_full, {name: where for name, where in (attach or {}).items() if where}
        self._exits_on_failure = False
        self._check_options()
        self._session = Session(self.label)
        self._session.close()
        self._changing = threading.Lock()
        self._wire()
        _all_blocks.append(self)

    def _check_options(self) -> None:
        if self._on_full not in ("block", "drop"):
            raise Error(f"on_full is {self._on_full!r}, and must be 'block' or 'drop'")
        ports = self._ports.inputs + self._ports.outputs
        names = [port.name for port in ports]
        for name in self._attach:
            if name not in names:
                raise Error(f"cannot attach {name}: the ports are {', '.join(names)}")
        for port in ports:
            if self._attach and not port.optional and port.name not in self._attach:
                raise Error(f"to attach, port {port.name} needs an endpoint too")

    def _wire(self) -> None:
        def session() -> Session:
            return self._session

        inputs, outputs = self._ports.inputs, self._ports.outputs
        self._streams: dict[str, StreamIn | StreamOut] = {}
        self._writers: list[gr.basic_block] = []
        for number, port in enumerate(port for port in inputs if port.is_stream):
            self._streams[port.name] = StreamIn(port, session)
            path = [(self, number), self._streams[port.name]]
            if not port.optional:
                # A buffer belongs to the block that writes it, so a large one needs a block in front.
                self._writers.append(blocks.copy(item_type(port).itemsize))
                path.insert(1, self._writers[-1])
            self.connect(*path)
        for number, port in enumerate(port for port in outputs if port.is_stream):
            self._streams[port.name] = StreamOut(port, session)
            self.connect(self._streams[port.name], (self, number))
            self._writers.append(self._streams[port.name])
        for writer in self._writers:
            enlarge_buffer(writer)
        self._frame_inputs = {port.name: FramesIn(port, session) for port in inputs if not port.is_stream}
        for name, bridge in self._frame_inputs.items():
            self.message_port_register_hier_in(name)
            self.msg_connect(self, name, bridge, "in")
        frame_outputs = [port.name for port in outputs if not port.is_stream]
        self._keeper = Keeper(frame_outputs, self._begin, self._end)
        self.msg_connect(self._keeper, "wake", self._keeper, "wake")  # only a block with an edge is run
        for name in frame_outputs:
            self.message_port_register_hier_out(name)
            self.msg_connect(self._keeper, name, self, name)

    def set(self, name: str, value: object, at: int | None = None) -> None:
        """Changes a live parameter, at once or from that offset of the main input."""
        name, text = name.replace("_", "-"), _text(value)
        if name not in self._ports.live:
            raise Error(f"{self.label}: {name} is not a parameter that can change while running")
        with self._changing:
            self._settings[name], session = text, self._session
        if text and "control" in session.senders:
            change = pmt.dict_add(pmt.make_dict(), pmt.intern(name), pmt.intern(text))
            change = pmt.dict_add(change, pmt.intern("at"), pmt.from_uint64(at or 0))
            if not session.senders["control"].send(pmt.serialize_str(change)) and not session.closing.is_set():
                say(self.label, f"{name} was not changed: the block is not taking control messages")
        elif self._attach and not session.closing.is_set():
            say(self.label, f"{name} was not changed: port control is not attached")

    def _is_used(self, port: Port) -> bool:
        if self._attach:
            return port.name in self._attach
        if not port.optional or port.name in self._frame_inputs:
            return True
        if port.is_stream:
            return is_connected(self._streams[port.name])
        return not pmt.is_null(self._keeper.message_subscribers(pmt.intern(port.name)))

    def _begin(self) -> None:
        inputs, outputs = (list(filter(self._is_used, ports)) for ports in (self._ports.inputs, self._ports.outputs))
        for bridge in [self._keeper, *self._frame_inputs.values()]:
            forget_finish(bridge)
        with self._changing:
            session, self.error = Session(self.label), None
            flags = [f"--{name}={text}" for name, text in self._settings.items() if text]
            flags += [f"--on-full={port.name}={self._on_full}" for port in inputs if port.is_stream]
            flags += [f"--encoding={port.name}=pmt" for port in outputs if not port.is_stream]
            try:
                session.open(inputs, outputs, self._command + flags, self._attach)
            except (Error, OSError) as cause:
                session.fail(Error(str(cause)))
            self._session = session
        self._supervisor = threading.Thread(target=self._supervise, args=[session], daemon=True)
        self._supervisor.start()

    def _supervise(self, session: Session) -> None:
        try:
            session.relay(lambda port, frame: self._keeper.message_port_pub(pmt.intern(port), frame))
        except (RuntimeError, ValueError) as cause:
            session.fail(Error(str(cause)))
        session.close()
        report = session.child.report if session.child else {}
        self.error, self.counts = session.error, report.get("counts", {})
        if self.error:
            cause_is_shown = str(self.error) == report.get("error")
            say(self.label, f"{'failed' if cause_is_shown else self.error}; stopping the flowgraph")
            threading.Thread(target=self._stop_flowgraph, daemon=False).start()
        for bridge in [self._keeper, *self._frame_inputs.values()]:
            finish(bridge)

    def _end(self) -> None:
        self._session.closing.set()
        self._supervisor.join()
        for writer in self._writers:
            enlarge_buffer(writer)

    def _flowgraphs(self) -> list[gr.top_block]:
        # No block knows its flowgraph, so look for the one that lists the keeper's edge.
        tops = [top for top in gc.get_objects() if issubclass(type(top), gr.top_block) and "_impl" in vars(top)]
        return [top for top in tops if f"->{self._keeper.alias()}:" in top.msg_edge_list()]

    def _stop_flowgraph(self) -> None:
        """Stops the branches that bypass this block too."""
        for top in self._flowgraphs():
            top.stop()
            if self._exits_on_failure:
                waiter = threading.Thread(target=top.wait, daemon=True)
                waiter.start()
                waiter.join(2 * STOP_SECONDS)
        if self._exits_on_failure:
            sys.stdout.flush()
            os._exit(1)


@atexit.register
def _stop_at_exit() -> None:
    """A Python block that is still running would crash the interpreter on its way out."""
    for block in _all_blocks:
        if not block._session.closing.is_set():
            for top in block._flowgraphs():
                top.stop()
                gr.top_block_wait_unlocked(top._impl)  # top.wait needs a new thread, and it is too late for one


def grc_block(label: str, block: str, parameters: Mapping[str, object], *, lengths: Mapping[str, int],
              attach: Mapping[str, str], on_full: str = "block") -> Block:
    """Builds a block for a program that GRC generated, which any failure ends with one line and status 1."""
    endpoints = {name + (str(number) if number > 1 else ""): endpoint.strip()
                 for name, listed in attach.items() for number, endpoint in enumerate(listed.split(","), 1)}
    try:
        made = Block(block, label=label, on_full=on_full, attach=endpoints, **parameters)
        for port in made._ports.inputs + made._ports.outputs:
            if lengths.get(port.name, port.length) != port.length:
                raise Error(f"port {port.name} has vector length {port.length} with these parameters; "
                            f"set that on the block's Ports tab")
    except Error as cause:
        sys.exit(f"{label}: {cause}")
    made._exits_on_failure = True
    return made
