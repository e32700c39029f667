"""The binary codes' bits and LLRs as GNU Radio PDUs, with GNU Radio's own soft decisions between them."""

import numpy as np
import pmt
from gnuradio import blocks, digital, gr, zeromq

import rig


def exchange(name, settings, pdu):
    """Sends a PDU until a block answers, and returns the answer."""
    ends, top, store = (rig.socket(name + "-in"), rig.socket(name + "-out")), gr.top_block(), blocks.message_debug()
    top.msg_connect(blocks.message_strobe(pdu, 20), "strobe", zeromq.pub_msg_sink(ends[0], 100, True), "in")
    top.msg_connect(zeromq.sub_msg_source(ends[1], 100, False), "out", store, "store")
    remote = rig.Remote(name, *settings, "--in", ends[0], "--out", ends[1], "--encoding=out=pmt")
    top.start()
    rig.until(lambda: store.num_messages() > 0)
    top.stop()
    top.wait()
    remote.stop()
    return store.get_message(0)


def test_bits_and_soft_bits_are_pdus():
    payload, random = bytes(range(16)), np.random.default_rng(1)
    bpsk = digital.constellation_bpsk()
    # These soft decisions are half the true LLRs, which only the LDPC decoder minds.
    for code, scale in (("nr-ldpc", ["--llr-scale=2"]), ("polar", []), ("turbo", [])):
        coded = exchange(code + "-encoder", ["--coded-bits=400"], rig.pdu(payload, note="hi"))
        heard = [bpsk.points()[bit] + 0.7 * random.normal() for bit in pmt.u8vector_elements(pmt.cdr(coded))]
        soft = [bpsk.calc_soft_dec(sample, 1.0)[0] for sample in heard]
        decoded = exchange(code + "-decoder", ["--coded-bits=400", "--positive-bit=1", *scale],
                           pmt.cons(pmt.car(coded), pmt.init_f32vector(len(soft), soft)))
        assert bytes(pmt.u8vector_elements(pmt.cdr(decoded))) == payload
        assert pmt.to_python(pmt.car(decoded))["note"] == "hi"


if __name__ == "__main__":
    rig.main(globals())
