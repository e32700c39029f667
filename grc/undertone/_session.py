"""One run of a block: its process or remote peer, its sockets, and how the run ends."""

from __future__ import annotations

import threading
import time
from typing import Any, Callable

import zmq

from ._process import Child, Error, Port, say
from ._wire import END_RECORD, TICK_MS, Receiver, Sender, unpack_frame

NOTICE_SECONDS = 2


class Session:
    def __init__(self, label: str) -> None:
        self.label = label
        self.senders: dict[str, Sender] = {}
        self.receivers: dict[str, Receiver] = {}
        self.open_streams: set[str] = set()
        self.closing = threading.Event()
        self.child: Child | None = None
        self.error: Error | None = None
        self._context = zmq.Context()
        self._required: dict[str, str] = {}
        self._frame_outputs: list[str] = []
        self._main = ""
        self._main_has_ended = False

    def open(self, inputs: list[Port], outputs: list[Port], command: list[str], attach: dict[str, str]) -> None:
        """Starts the command and waits until it is ready, or attaches to the endpoints if there are any."""
        endpoints = attach
        if not attach:
            self.child = Child(command, [port.name for port in inputs], [port.name for port in outputs])
            endpoints = {name: ">" + endpoint for name, endpoint in self.child.endpoints.items()}
        self._required = {port.name: endpoints[port.name] for port in inputs + outputs if not port.optional}
        self._main = inputs[0].name if inputs and not inputs[0].optional else ""
        for port in inputs:
            self.senders[port.name] = Sender(self._context, endpoints[port.name], port.is_stream)
        for port in outputs:
            self.receivers[port.name] = Receiver(self._context, endpoints[port.name], port.is_stream)
        for name, link in self._links().items():
            if link.is_exposed:
                say(self.label, f"port {name}: warning: {endpoints[name]} is open to the network, "
                                "with no authentication or encryption")
        self.open_streams = {port.name for port in outputs if port.is_stream}
        self._frame_outputs = [port.name for port in outputs if not port.is_stream]
        if self.child:
            self.child.await_start()

    def fail(self, error: Error) -> None:
        if not self.closing.is_set():
            self.error = error
        self.closing.set()

    def send(self, port: str, message: bytes) -> None:
        """Waits for room, for as long as the run lasts."""
        while port in self.senders and not self.closing.is_set() and not self.senders[port].send(message):
            pass

    def end_input(self, port: str, marker: bytes = END_RECORD) -> None:
        self._main_has_ended = self._main_has_ended or port == self._main
        self.send(port, marker)

    def relay(self, publish: Callable[[str, Any], None]) -> None:
        """Publishes the block's frames until all its output is delivered, or the run is cut short."""
        poller = zmq.Poller()
        for name in self._frame_outputs:
            poller.register(self.receivers[name].socket, zmq.POLLIN)
        notice_time = time.monotonic() + NOTICE_SECONDS
        while not self.closing.is_set():
            was_over = self._peer_has_ended() and not self.open_streams
            if not self._frame_outputs:
                self.closing.wait(TICK_MS / 1000)
            if self._frame_outputs and poller.poll(TICK_MS):
                for name in self._frame_outputs:
                    if (message := self.receivers[name].receive(wait=False)) is not None:
                        publish(name, unpack_frame(message))
            elif was_over:
                return
            if not self.child and time.monotonic() > notice_time:
                notice_time = float("inf")
                self._name_absent_peers()

    def _links(self) -> dict[str, Sender | Receiver]:
        return {**self.senders, **self.receivers}

    def _peer_has_ended(self) -> bool:
        input_is_over = self._main_has_ended or not self._main
        if not self.child:
            return input_is_over and all(self._links()[name].peer_has_left() for name in self._required)
        has_ended = self.child.has_ended()
        if has_ended and self._main and not self._main_has_ended:
            raise Error("its process was stopped from outside")
        return has_ended

    def _name_absent_peers(self) -> None:
        for name, endpoint in self._required.items():
            link = self._links()[name]
            if not link.peer_has_left() and not link.has_met:
                say(self.label, f"port {name}: waiting for the other end of {endpoint}")

    def close(self) -> None:
        self.closing.set()
        for link in self._links().values():
            link.close()
        self._context.destroy(linger=0)
        if self.child and not self.child.close():
            say(self.label, "its process did not stop, and was killed")
