# Generated from the block's declaration by `go generate ./...`. Do not edit.
id: undertone_turbo_decoder
label: Undertone Turbo Decoder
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
    default: crc-24a
    options: [none, crc-6, crc-8, crc-11, crc-16, crc-24a, crc-24b, crc-24c]
    hide: ${ 'part' if crc == 'crc-24a' else 'none' }
  - id: block_bits
    label: Block Bits
    dtype: raw
    default: ""
    hide: ${ 'part' if block_bits == None else 'none' }
  - id: redundancy_version
    label: Redundancy Version
    dtype: int
    default: "0"
    hide: ${ 'part' if redundancy_version == 0 else 'none' }
  - id: iterations
    label: Iterations
    dtype: int
    default: "8"
    hide: ${ 'part' if iterations == 8 else 'none' }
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
  - ${ 0 <= redundancy_version <= 3 }
  - ${ 1 <= iterations <= 1000 }
  - ${ 0 <= positive_bit <= 1 }
templates:
  imports: import undertone
  make: |-
    undertone.grc_block('${id}', 'turbo-decoder', {
        'message-bits': ${message_bits},
        'coded-bits': ${coded_bits or None},
        'unpacked': ${unpacked},
        'crc': '${crc}',
        'block-bits': ${block_bits or None},
        'redundancy-version': ${redundancy_version},
        'iterations': ${iterations},
        'extrinsic': ${extrinsic},
        'positive-bit': ${positive_bit},
        'keep-failed': ${keep_failed},
    }, lengths={}, attach={'in': ${attach_in}, 'out': ${attach_out}, 'stats': ${attach_stats}, 'soft': ${attach_soft}})
documentation: |-
  Decode the turbo code of LTE: LLRs in, payloads out.

  It is max-log-MAP, takes LLRs of any scale, and stops when the CRC passes. Without a CRC it stops when its two halves agree, which a wrong frame can also do.

  Give it the encoder's settings. A frame has coded-bits log-likelihood ratios in the field llr, or is a PDU of floats; its other fields go with the payload. A frame that fails its checks is counted and dropped, unless keep-failed is set.

  Ports (a message port carries PDUs):
  - in (likelihoods): an LLR for each coded bit
  - out (payload): the payloads, with the fields id, decoded and iterations
  - stats (stats): those fields for every input, with running counts
  - soft (likelihoods): for every input, the decoder's LLR of each coded bit

  Parameters:
  - Message Bits: length of a message, without its CRC: 1 to 6144, less the CRC.
  - Coded Bits: length of a frame after rate matching; unset, no rate matching. From 1 to 1048576.
  - Unpacked: a payload has one bit in each byte.
  - CRC: the 3GPP check that follows the message.
  - Block Bits: K, one of the interleaver's 188 sizes from 40 to 6144; unset, the smallest that fits.
  - Redundancy Version: where in the circular buffer the coded bits start. From 0 to 3.
  - Iterations: the most iterations for a frame. From 1 to 1000.
  - Extrinsic: the output soft leaves out each bit's own input.
  - Positive Bit: the bit that a positive LLR favours: 1 for GNU Radio's soft bits. From 0 to 1.
  - Keep Failed: also send the best guess at a frame that fails its checks.

  This block runs `blockrunner turbo-decoder` for you. To use one that is running elsewhere, give its endpoints on the Attach tab.
file_format: 1
