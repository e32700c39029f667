# Generated from the block's declaration by `go generate ./...`. Do not edit.
id: undertone_idd_tx
label: Undertone IDD TX
category: '[Undertone]/MIMO'
flags: [python]
parameters:
  - id: streams
    label: Streams
    dtype: int
    default: "2"
  - id: modulation
    label: Modulation
    dtype: enum
    default: qpsk
    options: [qpsk, 16qam]
  - id: code
    label: Code
    dtype: enum
    default: recursive
    options: [recursive, feed-forward, turbo, turbo-third]
    hide: ${ 'part' if code == 'recursive' else 'none' }
  - id: constraint_length
    label: Constraint Length
    dtype: int
    default: "5"
    hide: ${ 'part' if constraint_length == 5 else 'none' }
  - id: bytes
    label: Bytes
    dtype: int
    default: "256"
    hide: ${ 'part' if bytes == 256 else 'none' }
  - id: pilots
    label: Pilots (items)
    dtype: int
    default: "64"
    hide: ${ 'part' if pilots == 64 else 'none' }
  - id: seed
    label: Seed
    dtype: int
    default: "0"
    hide: ${ 'part' if seed == 0 else 'none' }
  - id: gap
    label: Gap (items)
    dtype: int
    default: "0"
    hide: ${ 'part' if gap == 0 else 'none' }
  - id: gain_db
    label: Gain (dB)
    dtype: real
    default: "0"
    hide: ${ 'part' if gain_db == 0 else 'none' }
  - id: attach_in
    label: Endpoint of in
    category: Attach
    dtype: string
    default: ""
    hide: ${ 'part' if attach_in == '' else 'none' }
  - id: attach_control
    label: Endpoint of control
    category: Attach
    dtype: string
    default: ""
    hide: ${ 'part' if attach_control == '' else 'none' }
  - id: attach_out
    label: Endpoint of out
    category: Attach
    dtype: string
    default: ""
    hide: ${ 'part' if attach_out == '' else 'none' }
inputs:
  - domain: message
    id: in
  - domain: message
    id: control
    optional: true
outputs:
  - domain: stream
    label: out
    dtype: complex
    vlen: ${ streams }
asserts:
  - ${ 1 <= streams <= 8 }
  - ${ 3 <= constraint_length <= 9 }
  - ${ 1 <= bytes <= 4096 }
  - ${ 8 <= pilots <= 4096 }
  - ${ 0 <= gap <= 1000000 }
  - ${ -200 <= gain_db <= 200 }
templates:
  imports: import undertone
  make: |-
    undertone.grc_block('${id}', 'idd-tx', {
        'streams': ${streams},
        'modulation': '${modulation}',
        'code': '${code}',
        'constraint-length': ${constraint_length},
        'bytes': ${bytes},
        'pilots': ${pilots},
        'seed': ${seed},
        'gap': ${gap},
        'gain-db': ${gain_db},
    }, lengths={}, attach={'in': ${attach_in}, 'control': ${attach_control}, 'out': ${attach_out}})
  callbacks:
    - set('gain-db', ${gain_db})
documentation: |-
  Send payloads as coded MIMO frames with pilots, for idd-rx.

  A payload must have exactly the length that bytes gives. It gains a CRC-32, and is coded, interleaved and spread over the antennas, behind a preamble of pilots. An item is one symbol from each antenna, of unit power at a gain of 0 dB.

  Frame and gap are tagged as one burst: tx_sob and packet_len on the first item, and tx_eob on the last.

  Ports (a message port carries PDUs):
  - in (payload): the payloads
  - control (control): new values for live parameters; the field `at` names the offset at which they apply
  - out (complex): a symbol per transmit antenna

  Parameters:
  - Streams: transmit antennas. From 1 to 8.
  - Modulation: the constellation.
  - Code: convolutional, or turbo; each has rate 1/2 but turbo-third.
  - Constraint Length: of the code; at most 5 for turbo. From 3 to 9.
  - Bytes: length of a payload. From 1 to 4096.
  - Pilots (items): length of the preamble, a multiple of 8. From 8 to 4096.
  - Seed: chooses the pilots and the interleaver; give each direction of a link its own.
  - Gap (items): silence after each frame. From 0 to 1000000.
  - Gain (dB): power of each antenna. From -200 to 200. It can change while running.

  This block runs `blockrunner idd-tx` for you. To use one that is running elsewhere, give its endpoints on the Attach tab.
file_format: 1
