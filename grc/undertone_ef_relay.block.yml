# Generated from the block's declaration by `go generate ./...`. Do not edit.
id: undertone_ef_relay
label: Undertone EF Relay
category: '[Undertone]/MIMO'
flags: [python]
parameters:
  - id: mode
    label: Mode
    dtype: enum
    default: ef
    options: [ef, af]
  - id: duplex
    label: Duplex
    dtype: enum
    default: full
    options: [full, half]
  - id: delay
    label: Delay (items)
    dtype: int
    default: "1024"
    hide: ${ 'part' if delay == 1024 else 'none' }
  - id: streams
    label: Streams
    dtype: int
    default: "1"
    hide: ${ 'part' if streams == 1 else 'none' }
  - id: power_db
    label: Power (dB)
    dtype: real
    default: "0"
    hide: ${ 'part' if power_db == 0 else 'none' }
  - id: normalise
    label: Normalise
    dtype: enum
    default: measured
    options: [measured, channel]
    hide: ${ 'part' if normalise == 'measured' else 'none' }
  - id: window
    label: Window (items)
    dtype: int
    default: "4096"
    hide: ${ 'part' if window == 4096 else 'none' }
  - id: snr_db
    label: SNR (dB)
    dtype: raw
    default: ""
    hide: ${ 'part' if snr_db == None else 'none' }
  - id: source_channel
    label: Source Channel
    dtype: file_open
    default: ""
    hide: ${ 'part' if source_channel == '' else 'none' }
  - id: source_training_ref
    label: Source Training Ref
    dtype: file_open
    default: ""
    hide: ${ 'part' if source_training_ref == '' else 'none' }
  - id: source_training_in
    label: Source Training In
    dtype: file_open
    default: ""
    hide: ${ 'part' if source_training_in == '' else 'none' }
  - id: loop_channel
    label: Loop Channel
    dtype: file_open
    default: ""
    hide: ${ 'part' if loop_channel == '' else 'none' }
  - id: loop_training_ref
    label: Loop Training Ref
    dtype: file_open
    default: ""
    hide: ${ 'part' if loop_training_ref == '' else 'none' }
  - id: loop_training_in
    label: Loop Training In
    dtype: file_open
    default: ""
    hide: ${ 'part' if loop_training_in == '' else 'none' }
  - id: destination_channel
    label: Destination Channel
    dtype: file_open
    default: ""
    hide: ${ 'part' if destination_channel == '' else 'none' }
  - id: destination_training_ref
    label: Destination Training Ref
    dtype: file_open
    default: ""
    hide: ${ 'part' if destination_training_ref == '' else 'none' }
  - id: destination_training_in
    label: Destination Training In
    dtype: file_open
    default: ""
    hide: ${ 'part' if destination_training_in == '' else 'none' }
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
  - id: source_antennas
    label: Source Antennas
    dtype: raw
    default: ""
    hide: ${ 'part' if source_antennas == None else 'none' }
  - id: destination_antennas
    label: Destination Antennas
    dtype: raw
    default: ""
    hide: ${ 'part' if destination_antennas == None else 'none' }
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
  - ${ 1 <= delay <= 1048576 }
  - ${ 1 <= streams <= 64 }
  - ${ -200 <= power_db <= 200 }
  - ${ 1 <= window <= 1000000000 }
  - ${ snr_db is None or -100 <= snr_db <= 200 }
  - ${ tx_antennas is None or 1 <= tx_antennas <= 64 }
  - ${ rx_antennas is None or 1 <= rx_antennas <= 64 }
  - ${ source_antennas is None or 1 <= source_antennas <= 64 }
  - ${ destination_antennas is None or 1 <= destination_antennas <= 64 }
  - ${ vlen_in >= 1 }
  - ${ vlen_out >= 1 }
templates:
  imports: import undertone
  make: |-
    undertone.grc_block('${id}', 'ef-relay', {
        'mode': '${mode}',
        'duplex': '${duplex}',
        'delay': ${delay},
        'streams': ${streams},
        'power-db': ${power_db},
        'normalise': '${normalise}',
        'window': ${window},
        'snr-db': ${snr_db or None},
        'source-channel': ${source_channel},
        'source-training-ref': ${source_training_ref},
        'source-training-in': ${source_training_in},
        'loop-channel': ${loop_channel},
        'loop-training-ref': ${loop_training_ref},
        'loop-training-in': ${loop_training_in},
        'destination-channel': ${destination_channel},
        'destination-training-ref': ${destination_training_ref},
        'destination-training-in': ${destination_training_in},
        'tx-antennas': ${tx_antennas or None},
        'rx-antennas': ${rx_antennas or None},
        'source-antennas': ${source_antennas or None},
        'destination-antennas': ${destination_antennas or None},
    }, lengths={'in': ${vlen_in}, 'out': ${vlen_out}}, attach={'in': ${attach_in}, 'estimate': ${attach_estimate}, 'out': ${attach_out}, 'stats': ${attach_stats}}, on_full='${on_full}')
documentation: |-
  Relay in full duplex: null the loop, combine, equalise and forward.

  The source and the destination each run mrc-beamformer, with their hop's channel and this relay's loop. Channels are files as for nsp-filter, or are learned from training bursts, or come through the estimate port. The hops must be flat.

  The relay sends delay zeros before it reads anything, so its output may come back to its input. A longer delay makes such a loop faster.

  Two modes are for comparison. With mode af, receive antenna n is repeated on transmit antenna n, and only the antenna counts are needed. In half duplex the relay hears the first delay items, is deaf while it sends them, and so on in turn. Neither mode has a null, so give the beamformers no loop.

  Ports (a message port carries PDUs):
  - in (complex): a sample per receive antenna
  - estimate (frame): new channels in the fields `source_channel`, `destination_channel` and `loop_channel` (or `channel`, as rls-sic calls it); the field `at` names the offset at which one applies
  - out (complex): a sample per transmit antenna
  - stats (stats): source_gain_db, destination_gain_db, and inr_db of what the null leaves, for each design

  Parameters:
  - Mode: equalise and forward, or amplify and forward.
  - Duplex: whether it hears while it sends.
  - Delay (items): from hearing an item to sending it. From 1 to 1048576.
  - Streams: streams, each on a beam of its own. From 1 to 64.
  - Power (dB): power sent for each stream, over all antennas. From -200 to 200.
  - Normalise: set the gain from the power that is heard; or from the channels and a source of unit power, which keeps it steady through bursts.
  - Window (items): time constant of the power meter. From 1 to 1000000000.
  - SNR (dB): how far an antenna's noise is below unit power; unset, what the training burst or the estimates show, or else 20. From -100 to 200.
  - Source Channel: the channel from the source, as JSON or .npy.
  - Source Training Ref: to learn source-channel instead: capture of a burst with an independent signal on each transmit antenna.
  - Source Training In: capture of what the receive antennas heard of it.
  - Loop Channel: the channel from the relay to itself, as JSON or .npy.
  - Loop Training Ref: to learn loop-channel instead: capture of a burst with an independent signal on each transmit antenna.
  - Loop Training In: capture of what the receive antennas heard of it.
  - Destination Channel: the channel to the destination, as JSON or .npy.
  - Destination Training Ref: to learn destination-channel instead: capture of a burst with an independent signal on each transmit antenna.
  - Destination Training In: capture of what the receive antennas heard of it.
  - TX Antennas: transmit antennas; needed without a channel file. From 1 to 64.
  - RX Antennas: receive antennas; needed without a channel file. From 1 to 64.
  - Source Antennas: the source's; needed without its channel's file. From 1 to 64.
  - Destination Antennas: the destination's; needed without its channel's file. From 1 to 64.

  This block runs `blockrunner ef-relay` for you. To use one that is running elsewhere, give its endpoints on the Attach tab.
file_format: 1
