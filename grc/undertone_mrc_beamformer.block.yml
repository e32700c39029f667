# Generated from the block's declaration by `go generate ./...`. Do not edit.
id: undertone_mrc_beamformer
label: Undertone MRC Beamformer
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
    dtype: int
    default: "1"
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
  - id: tx_loop
    label: TX Loop
    dtype: file_open
    default: ""
    hide: ${ 'part' if tx_loop == '' else 'none' }
  - id: tx_loop_training_ref
    label: TX Loop Training Ref
    dtype: file_open
    default: ""
    hide: ${ 'part' if tx_loop_training_ref == '' else 'none' }
  - id: tx_loop_training_in
    label: TX Loop Training In
    dtype: file_open
    default: ""
    hide: ${ 'part' if tx_loop_training_in == '' else 'none' }
  - id: tx_loop_antennas
    label: TX Loop Antennas
    dtype: raw
    default: ""
    hide: ${ 'part' if tx_loop_antennas == None else 'none' }
  - id: rx_loop
    label: RX Loop
    dtype: file_open
    default: ""
    hide: ${ 'part' if rx_loop == '' else 'none' }
  - id: rx_loop_training_ref
    label: RX Loop Training Ref
    dtype: file_open
    default: ""
    hide: ${ 'part' if rx_loop_training_ref == '' else 'none' }
  - id: rx_loop_training_in
    label: RX Loop Training In
    dtype: file_open
    default: ""
    hide: ${ 'part' if rx_loop_training_in == '' else 'none' }
  - id: rx_loop_antennas
    label: RX Loop Antennas
    dtype: raw
    default: ""
    hide: ${ 'part' if rx_loop_antennas == None else 'none' }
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
  - ${ 1 <= streams <= 64 }
  - ${ tx_antennas is None or 1 <= tx_antennas <= 64 }
  - ${ rx_antennas is None or 1 <= rx_antennas <= 64 }
  - ${ tx_loop_antennas is None or 1 <= tx_loop_antennas <= 64 }
  - ${ rx_loop_antennas is None or 1 <= rx_loop_antennas <= 64 }
  - ${ vlen_in >= 1 }
  - ${ vlen_out >= 1 }
templates:
  imports: import undertone
  make: |-
    undertone.grc_block('${id}', 'mrc-beamformer', {
        'side': '${side}',
        'streams': ${streams},
        'channel': ${channel},
        'training-ref': ${training_ref},
        'training-in': ${training_in},
        'tx-antennas': ${tx_antennas or None},
        'rx-antennas': ${rx_antennas or None},
        'tx-loop': ${tx_loop},
        'tx-loop-training-ref': ${tx_loop_training_ref},
        'tx-loop-training-in': ${tx_loop_training_in},
        'tx-loop-antennas': ${tx_loop_antennas or None},
        'rx-loop': ${rx_loop},
        'rx-loop-training-ref': ${rx_loop_training_ref},
        'rx-loop-training-in': ${rx_loop_training_in},
        'rx-loop-antennas': ${rx_loop_antennas or None},
    }, lengths={'in': ${vlen_in}, 'out': ${vlen_out}}, attach={'in': ${attach_in}, 'estimate': ${attach_estimate}, 'out': ${attach_out}, 'stats': ${attach_stats}}, on_full='${on_full}')
documentation: |-
  Send and combine along a channel's strongest paths, within a full-duplex node's null.

  Run one on each side of a hop, with the same channels. The side tx keeps a stream's power, and rx scales it back to what was sent.

  Where an end of the hop is a full-duplex node, give its loop channel to both sides. The weights are then the best that lie within that node's null-space filter, and include it. So a source that sends to ef-relay takes the relay's loop as rx-loop, and the destination takes it as tx-loop.

  Channels are files as for nsp-filter, or are learned from a training burst, or come through the estimate port. The hop must be flat.

  Ports (a message port carries PDUs):
  - in (complex): a sample per stream for tx, or per antenna for rx
  - estimate (frame): new channels in the fields `channel`, `tx_loop` and `rx_loop`; the field `at` names the offset at which one applies
  - out (complex): a sample per antenna for tx, or per stream for rx
  - stats (stats): each stream's gain_db and the weights, for each design

  Parameters:
  - Side: which end of the hop this is.
  - Streams: streams, each on a beam of its own. From 1 to 64.
  - Channel: the hop's channel, as JSON or .npy.
  - Training Ref: to learn channel instead: capture of a burst with an independent signal on each transmit antenna.
  - Training In: capture of what the receive antennas heard of it.
  - TX Antennas: transmit antennas; needed without a channel file. From 1 to 64.
  - RX Antennas: receive antennas; needed without a channel file. From 1 to 64.
  - TX Loop: the loop channel of the node that sends, as JSON or .npy.
  - TX Loop Training Ref: to learn tx-loop instead: capture of a burst with an independent signal on each transmit antenna.
  - TX Loop Training In: capture of what the receive antennas heard of it.
  - TX Loop Antennas: that node's receive antennas; needed for a loop without a file. From 1 to 64.
  - RX Loop: the loop channel of the node that receives, as JSON or .npy.
  - RX Loop Training Ref: to learn rx-loop instead: capture of a burst with an independent signal on each transmit antenna.
  - RX Loop Training In: capture of what the receive antennas heard of it.
  - RX Loop Antennas: that node's transmit antennas; needed for a loop without a file. From 1 to 64.

  This block runs `blockrunner mrc-beamformer` for you. To use one that is running elsewhere, give its endpoints on the Attach tab.
file_format: 1
