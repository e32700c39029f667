# Generated from the block's declaration by `go generate ./...`. Do not edit.
id: undertone_ofdm_tx
label: Undertone OFDM TX
category: '[Undertone]/OFDM'
flags: [python]
parameters:
  - id: modulation
    label: Modulation
    dtype: enum
    default: 16qam
    options: [bpsk, qpsk, 16qam, 64qam]
  - id: data_symbols
    label: Data Symbols
    dtype: int
    default: "100"
  - id: stagger
    label: Stagger
    dtype: enum
    default: none
    options: [none, first, second]
    hide: ${ 'part' if stagger == 'none' else 'none' }
  - id: cpnr
    label: CPNR
    dtype: bool
    default: "True"
    options: ["True", "False"]
    option_labels: ["Yes", "No"]
    hide: ${ 'part' if cpnr == True else 'none' }
  - id: gap
    label: Gap (samples)
    dtype: int
    default: "512"
    hide: ${ 'part' if gap == 512 else 'none' }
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
  - ${ 1 <= data_symbols <= 4096 }
  - ${ 0 <= gap <= 4194304 }
  - ${ -200 <= gain_db <= 200 }
templates:
  imports: import undertone
  make: |-
    undertone.grc_block('${id}', 'ofdm-tx', {
        'modulation': '${modulation}',
        'data-symbols': ${data_symbols},
        'stagger': '${stagger}',
        'cpnr': ${cpnr},
        'gap': ${gap},
        'gain-db': ${gain_db},
    }, lengths={}, attach={'in': ${attach_in}, 'control': ${attach_control}, 'out': ${attach_out}})
  callbacks:
    - set('gain-db', ${gain_db})
documentation: |-
  Send payloads as 802.11g-like OFDM packets.

  A packet is 30 short and 4 long training symbols and then the data, on 64 carriers, interpolated by 2. It holds 24 bytes a symbol in 16-QAM (6, 12 or 36 in the others), less 7 for a length and a CRC-32: 2393 bytes by default. A shorter payload is padded. There is no error correction.

  The mean power is 1 at a gain of 0 dB. For a radio, whose samples must stay within +-1, set gain-db to -12. Each packet and its gap are tagged as one burst for a USRP sink: tx_sob, packet_len, tx_eob, and tx_time if the frame has that field.

  In a two-way link, give one node the stagger first and the other second.

  Ports (a message port carries PDUs):
  - in (payload): the payloads
  - control (control): new values for live parameters; the field `at` names the offset at which they apply
  - out (complex): the packets, for 40 MS/s or any other rate

  Parameters:
  - Modulation: constellation of the data carriers.
  - Data Symbols: OFDM symbols after the preamble, as the transmitter sends them. From 1 to 4096.
  - Stagger: the transmitter's turn in a two-way link, where each preamble is sent while the other node is silent.
  - CPNR: cyclic-prefix noise reduction: 8 more tones in the long training, and a sharper filter; without it the training is 802.11a's.
  - Gap (samples): silence after each packet. From 0 to 4194304.
  - Gain (dB): mean power of a packet. From -200 to 200. It can change while running.

  This block runs `blockrunner ofdm-tx` for you. To use one that is running elsewhere, give its endpoints on the Attach tab.
file_format: 1
