# Generated from the block's declaration by `go generate ./...`. Do not edit.
id: undertone_nsp_filter
label: Undertone NSP Filter
category: '[Undertone]/MIMO'
flags: [python]
parameters:
  - id: side
    label: Side
    dtype: enum
    default: ""
    options: ["", tx, rx]
  - id: streams
    label: Streams
    dtype: raw
    default: ""
    hide: ${ 'part' if streams == None else 'none' }
  - id: tx_streams
    label: TX Streams
    dtype: raw
    default: ""
    hide: ${ 'part' if tx_streams == None else 'none' }
  - id: rx_streams
    label: RX Streams
    dtype: raw
    default: ""
    hide: ${ 'part' if rx_streams == None else 'none' }
  - id: channel
    label: Channel
    dtype: file_open
    default: ""
    hide: ${ 'part' if channel == '' else 'none' }
  - id: training_ref
    label: Training Ref
    dtype: file_open
    default: ""
    hide: ${ 'part' if training_ref == '' else 'none' }
  - id: training_in
    label: Training In
    dtype: file_open
    default: ""
    hide: ${ 'part' if training_in == '' else 'none' }
  - id: tx_antennas
    label: TX Antennas
    dtype: raw
    default: ""
    hide: ${ 'part' if tx_antennas == None else 'none' }
  - id: rx_antennas
    label: RX Antennas
    dtype: raw
    default: ""
    hide: ${ 'part' if rx_antennas == None else 'none' }
  - id: attach_in
    label: Endpoint of in
    category: Attach
    dtype: string
    default: ""
    hide: ${ 'part' if attach_in == '' else 'none' }
  - id: vlen_in
    label: Vector Length of in
    category: Ports
    dtype: int
    default: "1"
    hide: ${ 'part' if vlen_in == 1 else 'none' }
  - id: attach_estimate
    label: Endpoint of estimate
    category: Attach
    dtype: string
    default: ""
    hide: ${ 'part' if attach_estimate == '' else 'none' }
  - id: attach_out
    label: Endpoint of out
    category: Attach
    dtype: string
    default: ""
    hide: ${ 'part' if attach_out == '' else 'none' }
  - id: vlen_out
    label: Vector Length of out
    category: Ports
    dtype: int
    default: "1"
    hide: ${ 'part' if vlen_out == 1 else 'none' }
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
    vlen: ${ vlen_in }
  - domain: message
    id: estimate
    optional: true
outputs:
  - domain: stream
    label: out
    dtype: complex
    vlen: ${ vlen_out }
  - domain: message
    id: stats
    optional: true
asserts:
  - ${ len(side) > 0 }
  - ${ streams is None or 1 <= streams <= 64 }
  - ${ tx_streams is None or 1 <= tx_streams <= 64 }
  - ${ rx_streams is None or 1 <= rx_streams <= 64 }
  - ${ tx_antennas is None or 1 <= tx_antennas <= 64 }
  - ${ rx_antennas is None or 1 <= rx_antennas <= 64 }
  - ${ vlen_in >= 1 }
  - ${ vlen_out >= 1 }
templates:
  imports: import undertone
  make: |-
    undertone.grc_block('${id}', 'nsp-filter', {
        'side': '${side}',
        'streams': ${streams or None},
        'tx-streams': ${tx_streams or None},
        'rx-streams': ${rx_streams or None},
        'channel': ${channel},
        'training-ref': ${training_ref},
        'training-in': ${training_in},
        'tx-antennas': ${tx_antennas or None},
        'rx-antennas': ${rx_antennas or None},
    }, lengths={'in': ${vlen_in}, 'out': ${vlen_out}}, attach={'in': ${attach_in}, 'estimate': ${attach_estimate}, 'out': ${attach_out}, 'stats': ${attach_stats}}, on_full='${on_full}')
documentation: |-
  Keep a radio's transmit antennas out of its receiver, by null-space projection.

  Run one on each side, with the same channel and numbers of streams. The side tx maps streams to antennas, and rx maps antennas to streams. Where no exact null exists the leak is the least possible, and the block says how large it is.

  The channel file is JSON, with a row per receive antenna and an entry per transmit antenna, each [re, im] or a list of such taps; or it is a .npy array. The channel can instead come from a training burst, or from the estimate port.

  Ports (a message port carries PDUs):
  - in (complex): a sample per stream for tx, or per antenna for rx
  - estimate (frame): new channels in the field `channel`, as in rls-sic's statistics; the field `at` names the offset at which one applies
  - out (complex): a sample per antenna for tx, or per stream for rx
  - stats (stats): leak_db and the filter, for each channel that is taken up

  Parameters:
  - Side: which of the two filters this is.
  - Streams: streams each way; unset, half of each side's antennas. From 1 to 64.
  - TX Streams: streams sent, where the two ways differ. From 1 to 64.
  - RX Streams: streams received, where the two ways differ. From 1 to 64.
  - Channel: the loop channel, as JSON or .npy.
  - Training Ref: to learn channel instead: capture of a burst with an independent signal on each transmit antenna.
  - Training In: capture of what the receive antennas heard of it.
  - TX Antennas: transmit antennas; needed without a channel file. From 1 to 64.
  - RX Antennas: receive antennas; needed without a channel file. From 1 to 64.

  This block runs `blockrunner nsp-filter` for you. To use one that is running elsewhere, give its endpoints on the Attach tab.
file_format: 1
