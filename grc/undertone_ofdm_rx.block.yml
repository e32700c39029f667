# Generated from the block's declaration by `go generate ./...`. Do not edit.
id: undertone_ofdm_rx
label: Undertone OFDM RX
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
  - id: keep_bad
    label: Keep Bad
    dtype: bool
    default: "False"
    options: ["True", "False"]
    option_labels: ["Yes", "No"]
    hide: ${ 'part' if keep_bad == False else 'none' }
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
  - id: attach_symbols
    label: Endpoint of symbols
    category: Attach
    dtype: string
    default: ""
    hide: ${ 'part' if attach_symbols == '' else 'none' }
  - id: attach_stats
    label: Endpoint of stats
    category: Attach
    dtype: string
    default: ""
    hide: ${ 'part' if attach_stats == '' else 'none' }
  - id: on_full
    label: When Too Slow
    category: Ports
    dtype: enum
    default: block
    options: [block, drop]
    option_labels: [Hold back the source, Drop and count]
    hide: ${ 'part' if on_full == 'block' else 'none' }
inputs:
  - domain: stream
    label: in
    dtype: complex
outputs:
  - domain: message
    id: out
  - domain: stream
    label: symbols
    dtype: complex
    optional: true
  - domain: message
    id: stats
    optional: true
asserts:
  - ${ 1 <= data_symbols <= 4096 }
templates:
  imports: import undertone
  make: |-
    undertone.grc_block('${id}', 'ofdm-rx', {
        'modulation': '${modulation}',
        'data-symbols': ${data_symbols},
        'stagger': '${stagger}',
        'keep-bad': ${keep_bad},
    }, lengths={}, attach={'in': ${attach_in}, 'out': ${attach_out}, 'symbols': ${attach_symbols}, 'stats': ${attach_stats}}, on_full='${on_full}')
documentation: |-
  Receive OFDM packets: samples in, payloads, symbols and EVM out.

  It finds each packet, corrects its timing, its channel and a carrier offset of up to 1/64 cycle per sample (625 kHz at 40 MS/s), and follows the phase and the sample clock from the pilots on. It takes packets with or without CPNR, at any level.

  A packet's frame has sample (where its preamble starts), cfo (cycles per sample), crc_ok, evm_percent and snr_db. The last two come from the distance to the nearest points, so they flatter a packet that has many errors. A cut packet is counted and skipped.

  In a two-way link, stagger is that of the other node.

  Ports (a message port carries PDUs):
  - in (complex): the samples
  - out (payload): a frame with the payload, for each packet whose CRC holds
  - symbols (complex): the equalised data carriers of every packet, tagged with packet_len
  - stats (stats): a frame without the payload, for every packet

  Parameters:
  - Modulation: constellation of the data carriers.
  - Data Symbols: OFDM symbols after the preamble, as the transmitter sends them. From 1 to 4096.
  - Stagger: the transmitter's turn in a two-way link, where each preamble is sent while the other node is silent.
  - Keep Bad: also send the payloads whose CRC fails.

  This block runs `blockrunner ofdm-rx` for you. To use one that is running elsewhere, give its endpoints on the Attach tab.
file_format: 1
