"""GNU Radio's own ZMQ blocks against blocks started by hand, with no launcher."""

import numpy as np
import pmt
from gnuradio import blocks, gr, zeromq

import rig

WAVEFORM = ["--profile=n60", "--sps=4"]


def test_pub_sink_into_receiver_into_sub_message_source():
    samples = rig.capture()  # played in a loop, since a stock PUB does not wait for its subscriber
    for number, (pass_tags, key, our_key) in enumerate(
            [(True, "", ""), (False, "", ""), (True, "iq", "iq"), (False, "iq", "iq"), (True, "iq", "")]):
        ends, top = (rig.socket(f"in{number}"), rig.socket(f"out{number}")), gr.top_block()
        top.connect(blocks.vector_source_c(samples, True), blocks.throttle(8, 1e6),
                    zeromq.pub_sink(8, 1, ends[0], 100, pass_tags, -1, key))
        store = rig.store_frames(top, zeromq.sub_msg_source(ends[1], 100, False))
        remote = rig.Remote("qcsp-rx", *WAVEFORM, "--in", ends[0], "--out", ends[1], "--encoding=pmt", "--key", our_key)
        top.start()
        rig.until(lambda: set(rig.payloads_of(store)) >= set(rig.PAYLOADS))
        top.stop()
        top.wait()
        assert set(rig.payloads_of(store)) == set(rig.PAYLOADS)
        assert remote.stop()["inputs"]["in"]["malformed"] == 0


def test_transmitter_into_sub_source():
    with open("payloads", "w") as file:
        file.writelines(payload.hex() + "\n" for payload in rig.PAYLOADS)
    rig.Remote("qcsp-tx", *WAVEFORM, "--in=payloads", "--out=want.cf32").wait()
    want = np.fromfile("want.cf32", np.complex64)
    for number, (pass_tags, key) in enumerate([(True, ""), (False, ""), (True, "iq")]):
        end, top, sink = rig.socket(f"out{number}"), gr.top_block(), blocks.vector_sink_c()
        top.connect(zeromq.sub_source(8, 1, end, 100, pass_tags, -1, key), sink)
        remote = rig.Remote("qcsp-tx", *WAVEFORM, "--in=payloads", "--out", end, f"--tags={pass_tags}", "--key", key)
        top.start()
        rig.until(lambda: sink.nitems_read(0) >= len(want))
        top.stop()
        top.wait()
        assert np.array_equal(sink.data(), want)
        assert len(rig.tags_of(sink, "packet_len")) == (3 if pass_tags else 0)
        remote.wait()
        remote.await_log(f'Filter Key "{key}" and Pass Tags {"Yes" if pass_tags else "No"}')


def test_pub_message_sink_into_a_frame_input():
    top = gr.top_block()
    top.msg_connect(blocks.message_strobe(rig.pdu(b"\x01\x02", note="hi"), 10), "strobe",
                    zeromq.pub_msg_sink(rig.socket("in"), 100, True), "in")
    remote = rig.Remote("frame-sink", "--in", rig.socket("in"), "--path=/dev/stderr")
    top.start()
    remote.await_log('{"note":"hi","payload":"0102"}')
    top.stop()
    top.wait()
    remote.stop()


def test_wrong_settings_are_named():
    def stream(sink, size=8):
        top.connect(blocks.null_source(size), blocks.throttle(size, 1e5), sink)

    top, ends = gr.top_block(), [rig.socket(f"s{number}") for number in range(7)]
    stream(zeromq.pub_sink(4, 1, ends[0], 100, True), 4)
    stream(zeromq.pub_sink(8, 2, ends[1], 100, True), 16)
    stream(zeromq.pub_sink(8, 1, ends[2], 100, True, -1, "rx"))
    stream(zeromq.push_sink(8, 1, ends[3], 100, True))
    top.msg_connect(blocks.message_strobe(pmt.cons(pmt.PMT_NIL, pmt.make_u8vector(6, 0)), 10), "strobe",
                    zeromq.pub_msg_sink(ends[4], 100, True), "in")
    top.connect(zeromq.sub_source(8, 1, ends[5], 100, True, -1, "rx"), blocks.null_sink(8))
    idle = zeromq.sub_msg_source(ends[6], 100, False)  # subscribes, but is not run: MessagePack would upset it
    reader = ["delay", "--out=/dev/null", "--in"]
    remotes = {
        "IO Type and Vector Length": rig.Remote(*reader, ends[0]),
        "items of 16 bytes, and this port takes 8": rig.Remote(*reader, ends[1]),
        'nothing has come with the key "iq"': rig.Remote(*reader, ends[2], "--key=iq"),
        "a PUSH socket": rig.Remote(*reader, ends[3]),
        "it is a frame or a PDU": rig.Remote(*reader, ends[4]),
        'its Filter Key is "rx"': rig.Remote("signal-source", "--length=10", "--out", ends[5]),
        "needs --encoding pmt": rig.Remote("frame-source", "--out", ends[6]),
    }
    top.start()
    for hint, remote in remotes.items():
        remote.await_log(hint)
    top.stop()
    top.wait()
    for remote in remotes.values():
        remote.stop()
    del idle


if __name__ == "__main__":
    rig.main(globals())
