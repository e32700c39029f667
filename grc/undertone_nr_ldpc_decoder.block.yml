# Generated from the block's declaration by `go generate ./...`. Do not edit.
id: undertone_nr_ldpc_decoder
label: Undertone NR LDPC Decoder
category: '[Undertone]/Coding'
flags: [python]
parameters:
  - id: message_bits
    label: Message Bits
    dtype: int
    default: "128"
  - id: coded_bits
    label: Coded Bits
    dtype: raw
    default: ""
    hide: ${ 'part' if coded_bits == None else 'none' }
  - id: unpacked
    label: Unpacked
    dtype: bool
    default: "False"
    options: ["True", "False"]
    option_labels: ["Yes", "No"]
    hide: ${ 'part' if unpacked == False else 'none' }
  - id: crc
    label: CRC
    dtype: enum
    default: none
    options: [none, crc-6, crc-8, crc-11, crc-16, crc-24a, crc-24b, crc-24c]
    hide: ${ 'part' if crc == 'none' else 'none' }
  - id: base_graph
    label: Base Graph
    dtype: raw
    default: ""
    hide: ${ 'part' if base_graph == None else 'none' }
  - id: lifting_size
    label: Lifting Size
    dtype: raw
    default: ""
    hide: ${ 'part' if lifting_size == None else 'none' }
  - id: bits_per_symbol
    label: Bits Per Symbol
    dtype: int
    default: "1"
    options: ["1", "2", "4", "6", "8", "10"]
    hide: ${ 'part' if bits_per_symbol == 1 else 'none' }
  - id: redundancy_version
    label: Redundancy Version
    dtype: int
    default: "0"
    hide: ${ 'part' if redundancy_version == 0 else 'none' }
  - id: buffer_bits
    label: Buffer Bits
    dtype: raw
    default: ""
    hide: ${ 'part' if buffer_bits == None else 'none' }
  - id: algorithm
    label: Algorithm
    dtype: enum
    default: sum-product
    options: [sum-product, min-sum]
    hide: ${ 'part' if algorithm == 'sum-product' else 'none' }
  - id: llr_scale
    label: LLR Scale
    dtype: real
    default: "1"
    hide: ${ 'part' if llr_scale == 1 else 'none' }
  - id: iterations
    label: Iterations
    dtype: int
    default: "20"
    hide: ${ 'part' if iterations == 20 else 'none' }
  - id: extrinsic
    label: Extrinsic
    dtype: bool
    default: "False"
    options: ["True", "False"]
    option_labels: ["Yes", "No"]
    hide: ${ 'part' if extrinsic == False else 'none' }
  - id: positive_bit
    label: Positive Bit
    dtype: int
    default: "0"
    hide: ${ 'part' if positive_bit == 0 else 'none' }
  - id: keep_failed
    label: Keep Failed
    dtype: bool
    default: "False"
    options: ["True", "False"]
    option_labels: ["Yes", "No"]
    hide: ${ 'part' if keep_failed == False else 'none' }
  - id: attach_in
    label: Endpoint of in
    category: Attach
    dtype: string
    default: ""
    hide: ${ 'part' if attach_in == '' else 'none' }
  - id: attach_out
    label: Endpoint of out
    category: Attach
    dtype: string
    default: ""
    hide: ${ 'part' if attach_out == '' else 'none' }
  - id: attach_stats
    label: Endpoint of stats
    category: Attach
    dtype: string
    default: ""
    hide: ${ 'part' if attach_stats == '' else 'none' }
  - id: attach_soft
    label: Endpoint of soft
    category: Attach
    dtype: string
    default: ""
    hide: ${ 'part' if attach_soft == '' else 'none' }
inputs:
  - domain: message
    id: in
outputs:
  - domain: message
    id: out
  - domain: message
    id: stats
    optional: true
  - domain: message
    id: soft
    optional: true
asserts:
  - ${ coded_bits is None or 1 <= coded_bits <= 1048576 }
  - ${ base_graph is None or 1 <= base_graph <= 2 }
  - ${ 0 <= redundancy_version <= 3 }
  - ${ 1e-09 <= llr_scale <= 1000000000 }
  - ${ 1 <= iterations <= 1000 }
  - ${ 0 <= positive_bit <= 1 }
templates:
  imports: import undertone
  make: |-
    undertone.grc_block('${id}', 'nr-ldpc-decoder', {
        'message-bits': ${message_bits},
        'coded-bits': ${coded_bits or None},
        'unpacked': ${unpacked},
        'crc': '${crc}',
        'base-graph': ${base_graph or None},
        'lifting-size': ${lifting_size or None},
        'bits-per-symbol': ${bits_per_symbol},
        'redundancy-version': ${redundancy_version},
        'buffer-bits': ${buffer_bits or None},
        'algorithm': '${algorithm}',
        'llr-scale': ${llr_scale},
        'iterations': ${iterations},
        'extrinsic': ${extrinsic},
        'positive-bit': ${positive_bit},
        'keep-failed': ${keep_failed},
    }, lengths={}, attach={'in': ${attach_in}, 'out': ${attach_out}, 'stats': ${attach_stats}, 'soft': ${attach_soft}})
documentation: |-
  Decode the LDPC code of 5G: LLRs in, payloads out.

  Decoding is layered, and stops when the parity checks and the CRC pass. It needs LLRs at their true scale. Min-sum is twice as fast, and a little less sensitive.

  A frame whose field resume is true brings better LLRs for the frame before it: the decoder keeps what its checks had learnt, and iterates on.

  Give it the encoder's settings. A frame has coded-bits log-likelihood ratios in the field llr, or is a PDU of floats; its other fields go with the payload. A frame that fails its checks is counted and dropped, unless keep-failed is set.

  Ports (a message port carries PDUs):
  - in (likelihoods): an LLR for each coded bit
  - out (payload): the payloads, with the fields id, decoded and iterations
  - stats (stats): those fields for every input, with running counts
  - soft (likelihoods): for every input, the decoder's LLR of each coded bit

  Parameters:
  - Message Bits: length of a message, without its CRC: 1 to 8448, less the CRC.
  - Coded Bits: length of a frame after rate matching; unset, the whole circular buffer. From 1 to 1048576.
  - Unpacked: a payload has one bit in each byte.
  - CRC: the 3GPP check that follows the message.
  - Base Graph: unset, chosen by the length and the rate. From 1 to 2.
  - Lifting Size: Z, one of the standard's 51 from 2 to 384; unset, the standard's choice.
  - Bits Per Symbol: the interleaver's Qm: 2 for QPSK, 4 for 16-QAM and so on; 1 keeps the order.
  - Redundancy Version: where in the circular buffer the coded bits start. From 0 to 3.
  - Buffer Bits: Ncb, for limited-buffer rate matching; unset, no limit.
  - Algorithm: the rule of a check.
  - LLR Scale: turns the input into true LLRs: 2/variance for soft bits of +-1 in real noise. From 1e-09 to 1000000000.
  - Iterations: the most iterations for a frame. From 1 to 1000.
  - Extrinsic: the output soft leaves out each bit's own input.
  - Positive Bit: the bit that a positive LLR favours: 1 for GNU Radio's soft bits. From 0 to 1.
  - Keep Failed: also send the best guess at a frame that fails its checks.

  This block runs `blockrunner nr-ldpc-decoder` for you. To use one that is running elsewhere, give its endpoints on the Attach tab.
file_format: 1
