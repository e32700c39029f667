# Generated from the block's declaration by `go generate ./...`. Do not edit.
id: undertone_polar_decoder
label: Undertone Polar Decoder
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
  - id: link
    label: Link
    dtype: enum
    default: uplink
    options: [uplink, downlink, broadcast]
    hide: ${ 'part' if link == 'uplink' else 'none' }
  - id: rnti
    label: RNTI
    dtype: int
    default: "0"
    hide: ${ 'part' if rnti == 0 else 'none' }
  - id: list_size
    label: List Size
    dtype: int
    default: "8"
    hide: ${ 'part' if list_size == 8 else 'none' }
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
inputs:
  - domain: message
    id: in
outputs:
  - domain: message
    id: out
  - domain: message
    id: stats
    optional: true
asserts:
  - ${ coded_bits is None or 1 <= coded_bits <= 1048576 }
  - ${ 0 <= rnti <= 65535 }
  - ${ 1 <= list_size <= 32 }
  - ${ 0 <= positive_bit <= 1 }
templates:
  imports: import undertone
  make: |-
    undertone.grc_block('${id}', 'polar-decoder', {
        'message-bits': ${message_bits},
        'coded-bits': ${coded_bits or None},
        'unpacked': ${unpacked},
        'link': '${link}',
        'rnti': ${rnti},
        'list-size': ${list_size},
        'positive-bit': ${positive_bit},
        'keep-failed': ${keep_failed},
    }, lengths={}, attach={'in': ${attach_in}, 'out': ${attach_out}, 'stats': ${attach_stats}})
documentation: |-
  Decode the polar code of 5G: LLRs in, payloads out.

  It keeps a list of paths, and gives the likeliest that passes the CRC. The LLRs may have any scale. Noise passes a CRC of c bits about list-size times in 2^c.

  Give it the encoder's settings. A frame has coded-bits log-likelihood ratios in the field llr, or is a PDU of floats; its other fields go with the payload. A frame that fails its checks is counted and dropped, unless keep-failed is set.

  Ports (a message port carries PDUs):
  - in (likelihoods): an LLR for each coded bit
  - out (payload): the payloads, with the fields id, decoded and iterations
  - stats (stats): those fields for every input, with running counts

  Parameters:
  - Message Bits: length of a message, without its CRC: 12 to 1706 on the uplink, otherwise 12 to 140.
  - Coded Bits: length of a frame after rate matching; unset, twice the message and its CRC. From 1 to 1048576.
  - Unpacked: a payload has one bit in each byte.
  - Link: which of the standard's chains.
  - RNTI: the identity that masks the downlink's CRC. From 0 to 65535.
  - List Size: paths to keep; 1 is plain successive cancellation (SC). From 1 to 32.
  - Positive Bit: the bit that a positive LLR favours: 1 for GNU Radio's soft bits. From 0 to 1.
  - Keep Failed: also send the best guess at a frame that fails its checks.

  This block runs `blockrunner polar-decoder` for you. To use one that is running elsewhere, give its endpoints on the Attach tab.
file_format: 1
