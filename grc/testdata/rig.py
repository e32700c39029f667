"""What the cases share. `python3 FILE CASE` runs one case in the current folder, with blockrunner on PATH."""

import contextlib
import faulthandler
import json
import os
import subprocess
import sys
import threading
import time
from pathlib import Path

import numpy as np
import pmt
from gnuradio import blocks, gr

PATIENCE = 60
PAYLOADS = [bytes([number]) + b"under the nois" for number in range(3)]


def main(cases):
    faulthandler.dump_traceback_later(PATIENCE + 10, exit=True)
    try:
        cases[sys.argv[1]]()
    except BaseException:
        sys.excepthook(*sys.exc_info())
        sys.stderr.flush()
        os._exit(1)  # a flowgraph may still be running


def until(condition):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.01)


def noise(count, seed=1):
    return (np.random.default_rng(seed).standard_normal(2 * count) * 0.5**0.5).astype(np.float32).view(np.complex64)


def tag(offset, key, value):
    return gr.tag_utils.python_to_tag((offset, pmt.intern(key), value, pmt.intern("test")))


def radio_tags(offset, seconds, fraction, rate):
    """As gr-uhd's source writes them, at the start and after an overflow."""
    when = pmt.make_tuple(pmt.from_uint64(seconds), pmt.from_double(fraction))
    return [tag(offset, "rx_time", when), tag(offset, "rx_rate", pmt.from_double(rate)),
            tag(offset, "rx_freq", pmt.from_double(433.92e6))]


def tags_of(sink, key=None):
    return [(t.offset, str(t.key), pmt.to_python(t.value)) for t in sink.tags() if key in (None, str(t.key))]


def pdu(payload, **fields):
    return pmt.cons(pmt.to_pmt(fields), pmt.init_u8vector(len(payload), list(payload)))


def frames_of(store):
    """Returns a Message Debug's PDUs as dictionaries, with their bytes as the payload."""
    messages = [store.get_message(index) for index in range(store.num_messages())]
    return [{**pmt.to_python(pmt.car(m)), "payload": bytes(pmt.u8vector_elements(pmt.cdr(m)))} for m in messages]


def payloads_of(store):
    return [frame["payload"] for frame in frames_of(store)]


def store_frames(top, block, port="out"):
    store = blocks.message_debug()
    top.msg_connect(block, port, store, "store")
    return store


def capture(payloads=PAYLOADS, profile="n60", sps=4, snr_db=-6):
    """Returns the frames in noise of unit power, from the command line's transmitter."""
    command = ["blockrunner", "encode", f"--profile={profile}", f"--sps={sps}", "--out=-"]
    sent = subprocess.run(command + [f"--payload={payload.hex()}" for payload in payloads], capture_output=True).stdout
    clean = np.pad(np.frombuffer(sent, np.complex64), 5000 * sps)
    return clean * np.float32(10 ** (snr_db / 20)) + noise(len(clean))


class Mouth(gr.basic_block):
    """Sends the messages that a case gives it."""

    def __init__(self):
        super().__init__("mouth", None, None)
        self.message_port_register_out(pmt.intern("out"))

    def say(self, message):
        self.message_port_pub(pmt.intern("out"), message)


def socket(name):
    return f"ipc://{os.getcwd()}/{name}"


def children(of=os.getpid()):
    found = []
    for path in Path("/proc").glob("[0-9]*/stat"):
        with contextlib.suppress(OSError):
            pid, name, _, parent = path.read_text(errors="replace").split()[:4]
            if name == "(blockrunner)" and int(parent) == of:
                found.append(int(pid))
    return found


def assert_nothing_is_left():
    assert not children()
    assert not [name for name in os.listdir(os.environ["TMPDIR"]) if name.startswith("undertone-")]


class Remote:
    """A block started by hand, as a user would in another terminal."""

    def __init__(self, *arguments):
        self.lines = []
        self.process = subprocess.Popen(["blockrunner", *arguments, "--exit-with-stdin", "--status-fd=2"],
                                        stdin=subprocess.PIPE, stderr=subprocess.PIPE, text=True)
        self._reader = threading.Thread(target=lambda: self.lines.extend(self.process.stderr), daemon=True)
        self._reader.start()

    def await_log(self, text):
        until(lambda: not self._reader.is_alive() or text in "".join(self.lines))
        assert text in "".join(self.lines), (text, self.lines)

    def wait(self):
        assert self.process.wait(PATIENCE) == 0, self.lines
        self._reader.join()
        return json.loads(self.lines[-1])["counts"]

    def stop(self):
        with contextlib.suppress(BrokenPipeError):
            os.write(self.process.stdin.fileno(), b"stop\n")
        return self.wait()
