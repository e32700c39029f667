"""GRC's view of the blocks, and the programs that grcc has made of the examples."""

import importlib
import json
import os
import shutil
import signal
import subprocess
import sys
import types
from pathlib import Path
from unittest import mock

import numpy as np
import pmt
from gnuradio import blocks, gr

import rig

COMPILED = Path.home() / "compiled"
HELLO = b"Hello from under the noise".ljust(45)
sys.path.append(str(COMPILED))


def build(name, **parameters):
    """Builds an example, with a store beside its printer."""
    from PyQt5 import Qt
    build.application = Qt.QApplication([])
    top = getattr(importlib.import_module(name), name)(**parameters)
    return top, rig.store_frames(top, top.receiver) if hasattr(top, "receiver") else None


def finish(top):
    top.stop()
    top.wait()
    rig.assert_nothing_is_left()


def stand_in(*path):
    """Returns a radio that takes any setting, and plays the blocks given."""
    class Radio(gr.hier_block2):
        def __getattr__(self, name):
            return (lambda *_: None) if name.startswith("set_") else super().__getattr__(name)

    one, none = gr.io_signature(1, 1, 8), gr.io_signature(0, 0, 0)
    is_sink = isinstance(path[0], blocks.vector_sink_c)
    radio = Radio("radio", *((one, none) if is_sink else (none, one)))
    radio.connect(*((radio, *path) if is_sink else (*path, radio)))
    return mock.Mock(return_value=radio)


def recording(samples, tags=()):
    """Returns a source that plays a file, with a radio's tags."""
    samples.tofile("radio.cf32")
    with_tags = blocks.add_cc()
    source = gr.hier_block2("recording", gr.io_signature(0, 0, 0), gr.io_signature(1, 1, 8))
    source.connect(blocks.file_source(8, "radio.cf32"), with_tags, source)
    source.connect(blocks.vector_source_c(np.zeros(len(samples)), False, 1, tags), (with_tags, 1))
    return source


def test_loopback_decodes_and_follows_its_slider():
    top, store = build("loopback")
    top.start()
    rig.until(lambda: store.num_messages() >= 2)
    rig.until(lambda: top.last_frame.startswith("Hello from under the noise ("))
    top.set_snr(5)
    rig.until(lambda: rig.frames_of(store)[-1]["snr_db"] > 3)
    finish(top)
    assert set(rig.payloads_of(store)) == {HELLO} and abs(rig.frames_of(store)[0]["snr_db"] + 10) < 1


def test_duplex_simulated():
    top, store = build("duplex_simulated")
    stats = rig.store_frames(top, top.canceller, "stats")
    top.start()
    rig.until(lambda: store.num_messages() >= 3 and stats.num_messages())
    finish(top)
    assert set(rig.payloads_of(store)) == {HELLO} and rig.frames_of(store)[-1]["snr_db"] > -9
    assert rig.frames_of(stats)[-1]["cancellation_db"] > 38


def test_mimo_iterative():
    top, store = build("mimo_iterative")
    stats = rig.store_frames(top, top.receiver, "stats")
    top.start()
    rig.until(lambda: store.num_messages() >= 3 and top.last_frame.startswith("Hello from two antennas ("))
    rig.until(stats.num_messages)  # each port has a bridge of its own, which may lag
    finish(top)
    assert set(rig.payloads_of(store)) == {b"Hello from two antennas".ljust(256)}
    assert rig.frames_of(stats)[0]["cancellation_db"] > 15


def test_ofdm_duplex():
    top, store = build("ofdm_duplex")
    symbols = {receiver: blocks.vector_sink_c() for receiver in (top.receiver, top.deafened)}
    for receiver, sink in symbols.items():
        top.connect(receiver, sink)
    top.start()
    rig.until(lambda: store.num_messages() and all(sink.data() for sink in symbols.values()))
    finish(top)
    points = np.add.outer([-3, -1, 1, 3], [-3j, -1j, 1j, 3j]).ravel() / np.sqrt(10)
    on, off = (np.abs(np.subtract.outer(sink.data()[:4800], points)).min(axis=1).mean() for sink in symbols.values())
    assert set(rig.payloads_of(store)) == {b"Hello from under the echo"} and on < 0.05 and off > 0.2, (on, off)


def test_optional_streams_may_stay_unconnected():
    import undertone
    Path("pa.json").write_text(json.dumps({"format": "nonlinear-reference-models", "version": 1, "levels": [
        {"method": "nlc", "rms": 1, "peak": 3, "terms": [[1, 0], [-0.005, 0]]}]}))
    subprocess.run(["blockrunner", "ofdm-tx", "--in=-", "--out=sent.cf32"], input=b"c0ffee\n", check=True)
    top, receiver = gr.top_block(), undertone.Block("ofdm-rx")
    reference = undertone.Block("nonlinear-reference", load_model="pa.json")
    top.connect(blocks.file_source(8, "sent.cf32"), reference, receiver)
    store = rig.store_frames(top, receiver)
    top.start()
    rig.until(store.num_messages)
    finish(top)
    assert rig.payloads_of(store) == [bytes.fromhex("c0ffee")]


def test_replay_ends_by_itself():
    rig.capture().tofile("frames.cf32")
    printed = subprocess.check_output(
        [sys.executable, COMPILED / "replay.py", "--capture=frames.cf32", "--profile=n60", "--sps=4"])
    assert [bytes.fromhex(json.loads(line)["payload"]) for line in printed.splitlines()] == rig.PAYLOADS


def test_stock_zmq():
    base = rig.socket("s")
    remotes = [rig.Remote("qcsp-tx", "--in", base + "1", "--out", base + "2"),
               rig.Remote("qcsp-rx", "--sps", "8", "--encoding", "pmt", "--in", base + "3", "--out", base + "4")]
    top, _ = build("stock_zmq", base=base)
    store = rig.store_frames(top, top.from_rx)
    top.start()
    rig.until(lambda: store.num_messages() >= 2)
    for remote in remotes:
        remote.stop()
    finish(top)
    assert set(rig.payloads_of(store)) == {HELLO}


def test_usrp_transmitter():
    sink = blocks.vector_sink_c()
    with mock.patch("gnuradio.uhd.usrp_sink", stand_in(sink)) as make:
        top, _ = build("usrp_tx")
    top.start()
    rig.until(lambda: rig.tags_of(sink, "tx_eob"))
    finish(top)
    offset, _, length = rig.tags_of(sink, make.call_args.args[2])[0]  # the TSB tag name
    assert (offset, length - 1) == (0, rig.tags_of(sink, "tx_eob")[0][0])
    burst = np.array(sink.data()[:length], np.complex64)
    (np.pad(burst, 5000) + rig.noise(length + 10_000)).tofile("burst.cf32")
    assert HELLO.hex().encode() in subprocess.check_output(["blockrunner", "decode", "burst.cf32", "--sps=8", "--json"])


def test_usrp_receiver():
    radio = recording(rig.capture([HELLO], "n120", 8) / 1000, rig.radio_tags(0, 1_700_000_000, 0.5, 4e6))
    with mock.patch("gnuradio.uhd.usrp_source", stand_in(radio)):
        top, store = build("usrp_rx")
    top.start()
    rig.until(store.num_messages)
    finish(top)
    [frame] = rig.frames_of(store)
    assert frame["payload"] == HELLO and frame["rx_time"][0] == 1_700_000_000
    assert abs(frame["rx_time"][1] - 0.5 - 40_048 / 4e6) < 1e-6


def test_rtlsdr_receiver():
    with mock.patch("gnuradio.soapy.source", stand_in(recording(rig.capture([HELLO], "n120", 4) / 100))):
        top, store = build("rtlsdr_rx")
    top.start()
    rig.until(store.num_messages)
    finish(top)
    assert rig.payloads_of(store) == [HELLO]


def test_duplex_usrp():
    far = np.concatenate([rig.noise(30_000, 3), rig.capture([HELLO], "n120", 8)])
    rig.Remote("signal-source", "--signal=qpsk", "--sps=4", f"--length={len(far)}", "--out=own.cf32").wait()
    heard = far + 50 * np.roll(np.fromfile("own.cf32", np.complex64), 300)
    with mock.patch("gnuradio.uhd.usrp_source", stand_in(recording(heard, rig.radio_tags(0, 3, 0, 4e6)))), \
            mock.patch("gnuradio.uhd.usrp_sink", stand_in(blocks.vector_sink_c())):
        top, store = build("duplex_usrp")
    top.disconnect(top.own_signal, top.sink)  # a stand-in sets no pace
    top.start()
    rig.until(store.num_messages)
    finish(top)
    assert rig.payloads_of(store) == [HELLO]


def test_each_mistake_gives_one_line():
    shutil.copytree(Path.home() / ".grc_gnuradio/undertone", "undertone")
    other = Path("other").resolve()
    other.write_text('#!/bin/sh\necho \'{"version": "9.0.0"}\'\n')
    other.chmod(0o700)
    for binary, option, want in [
        ("/gone/blockrunner", "--sps=8", "cannot run /gone/blockrunner"),
        (str(other), "--sps=8", "is version 9.0.0, and the GNU Radio blocks are version"),
        (shutil.which("blockrunner"), "--profile=n121", "receiver: parameter profile:"),
    ]:
        Path("undertone/installed.json").write_text(json.dumps({"version": 1, "binary": binary}))
        run = subprocess.run([sys.executable, COMPILED / "replay.py", "--capture=other", option],
                             capture_output=True, text=True, env={**os.environ, "PYTHONPATH": "."})
        assert run.returncode == 1 and want in run.stderr and len(run.stderr.splitlines()) == 1, run


def test_death_of_a_block_ends_the_window():
    program = subprocess.Popen([sys.executable, COMPILED / "loopback.py"], stdout=subprocess.PIPE,
                               stderr=subprocess.STDOUT, text=True)
    assert any(HELLO.hex() in line for line in program.stdout)
    os.kill(rig.children(program.pid)[0], signal.SIGKILL)
    output = program.communicate()[0]
    assert program.returncode == 1 and "its process died (Killed); stopping the flowgraph" in output, (program, output)
    rig.assert_nothing_is_left()


class Sheet:
    """An empty flowgraph in GRC."""

    def __init__(self):
        from gnuradio.grc.core.platform import Platform
        self.platform = Platform(name="test", prefs=gr.prefs(), version=gr.version())
        self.platform.build_library()
        self.graph = self.platform.make_flow_graph()

    def place(self, key, **values):
        """Returns the block, its errors, and the call that it generates."""
        block = self.graph.new_block(key)
        for name, value in {"id": f"block_{len(self.graph.blocks)}", **values}.items():
            block.params[name].set_value(value)
        self.graph.rewrite()
        block.validate()
        errors = [text for element, text in block.iter_error_messages() if not element.is_port]
        launcher = types.SimpleNamespace(grc_block=mock.Mock())
        if not errors:
            eval(block.templates.render("make"), {"undertone": launcher})
        return block, errors, launcher.grc_block.call_args


# These take their antenna counts from a channel file, or else from parameters.
NEEDS_ANTENNAS = {"undertone_ef_relay": {"mode": "af"}, "undertone_mimo_detector": {"vlen_llr": "2"}}


def test_every_definition():
    import undertone
    sheet = Sheet()
    for declared in json.loads(subprocess.check_output(["blockrunner", "list", "--json"])):
        key = "undertone_" + declared["name"].replace("-", "_")
        block, errors, call = sheet.place(key)
        assert bool(errors) == any(parameter["required"] for parameter in declared["parameters"]), (key, errors)
        assert len(block.get_callbacks()) == sum(parameter["live"] for parameter in declared["parameters"])
        if errors:
            continue
        for parameter in declared["parameters"]:
            assert (call.args[2][parameter["name"]] in (None, "")) == (parameter["default"] == "") \
                or parameter["kind"] == "bool", (key, parameter)
        if key in NEEDS_ANTENNAS:
            block, _, call = sheet.place(key, tx_antennas="1", rx_antennas="1", **NEEDS_ANTENNAS[key])
        made = undertone.grc_block(*call.args, **call.kwargs)
        for ports, signature in ((block.sinks, made.input_signature()), (block.sources, made.output_signature())):
            sizes = [port.item_size for port in ports if port.domain == "stream"]
            assert sizes == [signature.sizeof_stream_item(n) for n in range(signature.max_streams())], key
            assert all(made.message_port_is_hier(pmt.intern(port.key))
                       for port in ports if port.domain == "message"), key
    assert sheet.place("undertone_add", inputs="17")[1] and sheet.place("undertone_channel", snr_db="1000")[1]

    _, _, call = sheet.place("undertone_channel", width="2")
    try:
        undertone.grc_block(*call.args, **call.kwargs)
    except SystemExit as exit:
        assert "port in has vector length 2" in str(exit)
    else:
        raise AssertionError("a wrong vector length was accepted")

    text = "it's \"a\" ${1 + 1} <% 1 %> \\'); import os; ('\n% if"
    _, errors, call = sheet.place("undertone_file_sink", path=text, attach_in=text)
    assert not errors and call.args[2]["path"] == text == call.kwargs["attach"]["in"], (errors, call)

    block, errors, call = sheet.place("undertone_every_kind", width="4", vlen_side="3", attach_in="a, b")
    assert not errors, errors
    assert call.args[2] == {"width": 4, "copies": 2, "lambda": -0.5, "id": "b", "mode": "", "list": (1, 2),
                            "flag": False}
    assert call.kwargs["lengths"] == {"in": 4, "side": 3} and call.kwargs["attach"]["in"] == "a, b"
    assert [(port.key, port.item_size) for port in block.active_sinks] == \
           [("0", 16), ("1", 16), ("2", 3), ("notes", 0), ("notes2", 0), ("control", 0)]
    assert sheet.place("undertone_every_kind", list_="[1, 9]")[1] and sheet.place("undertone_every_kind", id_="c")[1]


if __name__ == "__main__":
    rig.main(globals())
