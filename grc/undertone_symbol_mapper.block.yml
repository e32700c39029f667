# Generated from the block's declaration by `go generate ./...`. Do not edit.
id: undertone_symbol_mapper
label: Undertone Symbol Mapper
category: '[Undertone]/Coding'
flags: [python]
parameters:
  - id: modulation
    label: Modulation
    dtype: enum
    default: qpsk
    options: [bpsk, qpsk, 16qam, 64qam, 256qam]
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
inputs:
  - domain: message
    id: in
outputs:
  - domain: stream
    label: out
    dtype: complex
templates:
  imports: import undertone
  make: |-
    undertone.grc_block('${id}', 'symbol-mapper', {
        'modulation': '${modulation}',
    }, lengths={}, attach={'in': ${attach_in}, 'out': ${attach_out}})
documentation: |-
  Map coded bits to BPSK, QPSK or QAM symbols.

  Symbols are Gray-coded as in 3GPP TS 38.211, with unit mean power and one sample each. BPSK is real: 0 is +1. Zeros fill a frame's last symbol, and its first carries the tag packet_len. There is no preamble or pulse: duplex-tx has what the air needs.

  Ports (a message port carries PDUs):
  - in (codeword): frames with a bit in each byte
  - out (complex): the symbols, frame after frame

  Parameters:
  - Modulation: the constellation.

  This block runs `blockrunner symbol-mapper` for you. To use one that is running elsewhere, give its endpoints on the Attach tab.
file_format: 1
