# Generated from the block's declaration by `go generate ./...`. Do not edit.
id: undertone_duplex_tx
label: Undertone Duplex TX
category: '[Undertone]/Duplex'
flags: [python]
parameters:
  - id: id_
    label: Id
    dtype: int
    default: "0"
  - id: bytes
    label: Bytes
    dtype: int
    default: "16"
  - id: rate
    label: Rate
    dtype: real
    default: "0.5"
    hide: ${ 'part' if rate == 0.5 else 'none' }
  - id: sync
    label: Sync (symbols)
    dtype: int
    default: "48"
    hide: ${ 'part' if sync == 48 else 'none' }
  - id: pilots
    label: Pilots (symbols)
    dtype: int
    default: "4"
    hide: ${ 'part' if pilots == 4 else 'none' }
  - id: sps
    label: SPS (samples per symbol)
    dtype: int
    default: "2"
    hide: ${ 'part' if sps == 2 else 'none' }
  - id: gap
    label: Gap (symbols)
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
asserts:
  - ${ 0 <= id_ <= 65535 }
  - ${ 1 <= bytes <= 478 }
  - ${ 0.1 <= rate <= 0.85 }
  - ${ 32 <= sync <= 1024 }
  - ${ 0 <= pilots <= 1024 }
  - ${ 1 <= sps <= 256 }
  - ${ 0 <= gap <= 10000000 }
  - ${ -200 <= gain_db <= 200 }
templates:
  imports: import undertone
  make: |-
    undertone.grc_block('${id}', 'duplex-tx', {
        'id': ${id_},
        'bytes': ${bytes},
        'rate': ${rate},
        'sync': ${sync},
        'pilots': ${pilots},
        'sps': ${sps},
        'gap': ${gap},
        'gain-db': ${gain_db},
    }, lengths={}, attach={'in': ${attach_in}, 'control': ${attach_control}, 'out': ${attach_out}})
  callbacks:
    - set('gain-db', ${gain_db})
documentation: |-
  Send payloads as coded QPSK frames, for duplex-rx.

  A frame is a sync word, pilots, and the payload with a CRC-16 in the LDPC code of 5G. A payload must have exactly the length in bytes. Give the two directions of a link different ids, and duplex-rx the other end's id, bytes, rate, sync, pilots and sps.

  A symbol has unit energy at a gain of 0 dB, and samples then stay within +-1. A frame comes out whole as soon as it arrives, with its pulses' tails and then its gap.

  Ports (a message port carries PDUs):
  - in (payload): the payloads
  - control (control): new values for live parameters; the field `at` names the offset at which they apply
  - out (complex): the frames at baseband

  Parameters:
  - Id: this transmitter's number, which picks its known symbols and its scrambling. From 0 to 65535.
  - Bytes: length of a payload; the largest fills a block of base graph 2. From 1 to 478.
  - Rate: code rate. From 0.1 to 0.85.
  - Sync (symbols): length of the sync word; rates under 0.4 need more, such as 96. From 32 to 1024.
  - Pilots (symbols): known symbols after the sync word. From 0 to 1024.
  - SPS (samples per symbol): 1 for bare symbols, or more for root-raised-cosine pulses. From 1 to 256.
  - Gap (symbols): silence after each frame. From 0 to 10000000.
  - Gain (dB): energy of a symbol; over noise of unit power, this is the SNR per symbol. From -200 to 200. It can change while running.

  This block runs `blockrunner duplex-tx` for you. To use one that is running elsewhere, give its endpoints on the Attach tab.
file_format: 1
