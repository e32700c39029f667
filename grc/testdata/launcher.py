"""The launcher in hand-written flowgraphs."""

import os
import signal
import subprocess
import sys
import time

import numpy as np
import pmt
from gnuradio import blocks, gr

import rig
import undertone


def through(block, samples, tags=(), length=1):
    top, sink = gr.top_block(), blocks.vector_sink_c(length)
    top.connect(blocks.vector_source_c(samples, False, length, tags), block, sink)
    return top, sink


def endless(block):
    top, sink = gr.top_block(), blocks.null_sink(8)
    top.connect(blocks.null_source(8), blocks.throttle(8, 1e5), block, sink)
    return top, sink


def test_finite_stream_ends_with_every_sample_and_tag():
    samples = rig.noise(600_003)
    values = [pmt.PMT_NIL, pmt.to_pmt({"a": (1, 2.5)}), pmt.init_f32vector(5000, range(5000)), pmt.intern("x" * 63)]
    tags = [rig.tag(offset, "mark", value) for offset, value in zip([0, 32767, 32768, len(samples) - 1], values)]
    block = undertone.Block("add", inputs=1)
    top, sink = through(block, samples, tags)
    top.run()
    assert np.array_equal(sink.data(), samples)
    assert [(t.offset, str(t.value), str(t.srcid)) for t in sink.tags()] == \
           [(t.offset, str(t.value), "test") for t in tags]
    assert block.error is None and block.counts["inputs"]["in"]["items"] == len(samples)
    rig.assert_nothing_is_left()


def test_empty_stream_ends():
    top, sink = through(undertone.Block("add", inputs=1), [])
    top.run()
    assert not sink.data()


def test_several_vector_inputs_stay_aligned():
    terms = [rig.noise(4 * count, seed) for seed, count in enumerate([50_000, 900_000 // 4, 20_000])]
    top, sink = through(adder := undertone.Block("add", inputs=3, width=4), terms[0], length=4)
    for port in (1, 2):
        top.connect(blocks.vector_source_c(terms[port], False, 4), (adder, port))
    top.run()
    size = len(terms[0])
    assert np.array_equal(sink.data(), terms[0] + terms[1][:size] + np.pad(terms[2], (0, size - len(terms[2]))))


def test_slow_reader_gets_the_tail():
    top, sink = gr.top_block(), blocks.vector_sink_c()
    top.connect(undertone.Block("signal-source", signal="tone", length=700_000), blocks.throttle(8, 250e3), sink)
    top.run()
    assert len(sink.data()) == 700_000


def test_sink_completes_its_file():
    top, samples = gr.top_block(), rig.noise(100_000)
    top.connect(blocks.vector_source_c(samples), undertone.Block("file-sink", path="out.cf32"))
    top.run()
    assert np.array_equal(np.fromfile("out.cf32", np.complex64), samples)


def test_frames_pass_both_ways_and_end():
    top, source = gr.top_block(), undertone.Block("frame-source", bytes=15, count=300)
    top.msg_connect(source, "out", undertone.Block("frame-sink", path="out.hex", format="hex"), "in")
    store = rig.store_frames(top, source)
    top.run()
    assert store.num_messages() == 300
    assert open("out.hex").read().split() == [payload.hex() for payload in rig.payloads_of(store)]
    rig.assert_nothing_is_left()


def test_head_downstream_ends_an_endless_flowgraph():
    top, sink, block = gr.top_block(), blocks.vector_sink_c(), undertone.Block("add", inputs=1)
    top.connect(undertone.Block("signal-source"), block, blocks.head(8, 1000), sink)
    top.run()
    assert len(sink.data()) == 1000 and block.error is None
    rig.assert_nothing_is_left()


def test_live_parameter():
    channel = undertone.Block("channel", gain_db=-20)
    channel.set("gain_db", 20)  # before the start
    top, probe = gr.top_block(), blocks.probe_signal_c()
    top.connect(blocks.vector_source_c([1], True), blocks.throttle(8, 1e5), channel, probe)
    top.msg_connect(commands := rig.Mouth(), "out", channel, "control")
    top.start()
    rig.until(lambda: abs(probe.level() - 10) < 1e-3)
    channel.set("gain-db", 1e9)  # refused, and no worse
    channel.set("gain-db", np.float32(40))
    rig.until(lambda: abs(probe.level() - 100) < 1e-2)
    commands.say(pmt.cons(pmt.intern("gain_db"), pmt.from_double(0)))
    rig.until(lambda: abs(probe.level() - 1) < 1e-3)
    top.stop()
    top.wait()
    rig.assert_nothing_is_left()


def test_stop_with_full_queues_and_start_again():
    block = undertone.Block("add", inputs=1)
    top, counter = gr.top_block(), blocks.throttle(8, 1e5)
    top.connect(blocks.null_source(8), block, counter, blocks.null_sink(8))
    for _ in range(2):
        top.start()
        rig.until(lambda: counter.nitems_read(0) > 0)
        top.lock()
        top.unlock()
        before = counter.nitems_read(0)
        rig.until(lambda: counter.nitems_read(0) > before and len(rig.children()) == 1)
        top.stop()
        top.wait()
        assert block.error is None
        rig.assert_nothing_is_left()


def test_optional_output_and_second_input():
    sent = rig.noise(100_000)
    canceller = undertone.Block("rls-sic", max_delay=100)
    top, sink = through(canceller, np.roll(sent, -7) * 3j + rig.noise(len(sent), 2) * 0.01)
    top.connect(blocks.vector_source_c(sent), (canceller, 1))
    store = rig.store_frames(top, canceller, "stats")
    top.run()
    assert len(sink.data()) == len(sent) and np.std(sink.data()[50_000:-10]) < 0.011
    assert rig.frames_of(store)[-2]["cancellation_db"] > 45


def test_death_of_the_process_stops_every_branch():
    for death, cause in [(signal.SIGKILL, "died (Killed"), (signal.SIGTERM, "stopped from outside")]:
        top, sink = endless(block := undertone.Block("add", inputs=1))
        top.connect(blocks.null_source(8), blocks.throttle(8, 1e5), blocks.null_sink(8))
        top.start()
        rig.until(lambda: sink.nitems_read(0) > 0)
        os.kill(rig.children()[0], death)
        top.wait()
        assert cause in str(block.error), block.error
        rig.assert_nothing_is_left()


def test_failure_at_the_start_stops_the_flowgraph():
    top, block = gr.top_block(), undertone.Block("file-sink", path="missing/out.cf32")
    top.connect(blocks.null_source(8), block)
    top.run()
    assert "no such file" in str(block.error), block.error


def test_flowgraph_that_is_killed_or_raises_leaves_nothing():
    script = ("import launcher, os, undertone; top, sink = launcher.endless(undertone.Block('add', inputs=1)); "
              "top.start(); ")
    for ending, status in [("os.kill(os.getpid(), 9)", -9), ("raise SystemExit(3)", 3)]:
        # The block holds these pipes too, until it exits.
        run = subprocess.run([sys.executable, "-c", script + ending], capture_output=True, cwd=sys.path[0])
        assert (run.returncode, run.stdout, run.stderr) == (status, b"", b""), run
        rig.assert_nothing_is_left()


def test_mistakes_are_named():
    for want, make in {
        "did you mean channel": lambda: undertone.Block("chanel"),
        "parameter inputs: 99 is outside the range": lambda: undertone.Block("add", inputs=99),
        "did you mean snr-db": lambda: undertone.Block("channel", snr_dB=1),
        "port out needs an endpoint": lambda: undertone.Block("delay", attach={"in": rig.socket("a")}),
        "the ports are in, out": lambda: undertone.Block("delay", attach={"inn": rig.socket("a")}),
        "'block' or 'drop'": lambda: undertone.Block("delay", on_full="wait"),
        "not a parameter that can change": lambda: undertone.Block("channel").set("seed", 1),
    }.items():
        try:
            make()
        except undertone.Error as error:
            assert want in str(error), error
        else:
            raise AssertionError(want)


def test_attach_outlives_a_stop_and_ends_with_its_input():
    ends = {"in": rig.socket("in"), "out": rig.socket("out"), "control": rig.socket("control")}
    remote = rig.Remote("channel", *(f"--{name}={endpoint}" for name, endpoint in ends.items()))
    channel, top, probe = undertone.Block("channel", attach=ends), gr.top_block(), blocks.probe_signal_c()
    top.connect(blocks.vector_source_c([1], True), blocks.throttle(8, 1e5), channel, probe)
    top.start()
    rig.until(lambda: probe.level() == 1)
    channel.set("gain_db", 20)
    rig.until(lambda: abs(probe.level() - 10) < 1e-3)
    top.stop()
    top.wait()
    time.sleep(0.2)
    assert remote.process.poll() is None

    samples = rig.noise(100_000)
    top, sink = through(undertone.Block("channel", attach=ends), samples)
    top.run()
    assert np.allclose(sink.data()[-len(samples):], 10 * samples, atol=1e-4)
    assert rig.tags_of(sink, "gap")[-1][2] == -1
    remote.wait()


def test_attach_to_frames():
    for encoding in ("pmt", "msgpack"):
        remote = rig.Remote("frame-source", "--count=5", f"--encoding={encoding}", "--out=" + rig.socket("out"))
        top, source = gr.top_block(), undertone.Block("frame-source", attach={"out": rig.socket("out")})
        store = rig.store_frames(top, source)
        top.run()
        remote.stop()
        if encoding == "pmt":
            assert store.num_messages() == 5 and source.error is None
        else:
            assert "--encoding pmt" in str(source.error)


def test_transmitter_tags_bursts_for_a_usrp_sink():
    transmitter = undertone.Block("qcsp-tx", profile="n60", sps=4, burst=True)
    top, sink = gr.top_block(), blocks.vector_sink_c()
    when = pmt.make_tuple(pmt.from_uint64(1_700_000_000), pmt.from_double(0.25))
    timed = pmt.cons(pmt.dict_add(pmt.make_dict(), pmt.intern("tx_time"), when), pmt.cdr(rig.pdu(rig.PAYLOADS[1])))
    top.msg_connect(source := rig.Mouth(), "out", transmitter, "in")
    top.connect(transmitter, sink)
    top.start()
    for message in (rig.pdu(rig.PAYLOADS[0]), rig.pdu(b"too short"), timed):
        source.say(message)
    rig.until(lambda: len(rig.tags_of(sink, "tx_eob")) == 2)  # without waiting for a next frame
    top.stop()
    top.wait()
    size = len(sink.data()) // 2
    assert rig.tags_of(sink, "packet_len") == [(0, "packet_len", size), (size, "packet_len", size)]
    assert rig.tags_of(sink, "tx_sob") == [(0, "tx_sob", True), (size, "tx_sob", True)]
    assert rig.tags_of(sink, "tx_eob") == [(size - 1, "tx_eob", True), (2 * size - 1, "tx_eob", True)]
    # The sink reads these with to_long, and with to_uint64 and to_double of a tuple.
    values = {str(t.key): t.value for t in sink.tags() if t.offset == size}
    assert pmt.is_integer(values["packet_len"]) and pmt.serialize_str(values["tx_time"]) == pmt.serialize_str(when)
    assert np.abs(np.array(sink.data()).view(np.float64)).max() <= 1


def test_frames_carry_the_radios_time_across_an_overflow():
    rate, first, second = 2e6, rig.capture(), rig.capture()
    tags = rig.radio_tags(0, 1_700_000_000, 0.75, rate) + rig.radio_tags(len(first), 1_700_000_005, 0.5, rate)
    top, receiver = gr.top_block(), undertone.Block("qcsp-rx", profile="n60", sps=4)
    top.connect(blocks.vector_source_c(np.concatenate([first, second]), False, 1, tags), receiver)
    store = rig.store_frames(top, receiver)
    top.run()
    assert rig.payloads_of(store) == 2 * rig.PAYLOADS
    for number, frame in enumerate(rig.frames_of(store)):
        start, anchor = (0, 0.75) if number < 3 else (len(first), 5.5)
        peak = 20_000 + 24 + number % 3 * 23_040  # the padding, the pulse's half, and frames with their gaps
        seconds, fraction = frame["rx_time"]
        assert abs(frame["sample"] - start - peak) < 2, frame
        assert abs(seconds - 1_700_000_000 + fraction - anchor - peak / rate) < 2 / rate, frame
    counts = receiver.counts["inputs"]["in"]
    assert (counts["gaps"], counts["lost"]) == (1, 4.75 * rate - len(first))


if __name__ == "__main__":
    rig.main(globals())
