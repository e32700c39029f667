# Generated from the block's declaration by `go generate ./...`. Do not edit.
id: undertone_mimo_detector
label: Undertone MIMO Detector
category: '[Undertone]/MIMO'
flags: [python]
parameters:
  - id: method
    label: Method
    dtype: enum
    default: mmse
    options: [zf, mmse, ia-mmse, ml]
  - id: scheme
    label: Scheme
    dtype: enum
    default: multiplex
    options: [multiplex, alamouti, svd]
  - id: side
    label: Side
    dtype: enum
    default: rx
    options: [tx, rx]
    hide: ${ 'part' if side == 'rx' else 'none' }
  - id: modulation
    label: Modulation
    dtype: enum
    default: qpsk
    options: [qpsk, 16qam]
    hide: ${ 'part' if modulation == 'qpsk' else 'none' }
  - id: streams
    label: Streams
    dtype: raw
    default: ""
    hide: ${ 'part' if streams == None else 'none' }
  - id: snr_db
    label: SNR (dB)
    dtype: raw
    default: ""
    hide: ${ 'part' if snr_db == None else 'none' }
  - id: estimate_tags
    label: Estimate Tags
    dtype: bool
    default: "False"
    options: ["True", "False"]
    option_labels: ["Yes", "No"]
    hide: ${ 'part' if estimate_tags == False else 'none' }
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
  - id: interference
    label: Interference
    dtype: file_open
    default: ""
    hide: ${ 'part' if interference == '' else 'none' }
  - id: interference_training_ref
    label: Interference Training Ref
    dtype: file_open
    default: ""
    hide: ${ 'part' if interference_training_ref == '' else 'none' }
  - id: interference_training_in
    label: Interference Training In
    dtype: file_open
    default: ""
    hide: ${ 'part' if interference_training_in == '' else 'none' }
  - id: interference_antennas
    label: Interference Antennas
    dtype: raw
    default: ""
    hide: ${ 'part' if interference_antennas == None else 'none' }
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
  - id: attach_llr
    label: Endpoint of llr
    category: Attach
    dtype: string
    default: ""
    hide: ${ 'part' if attach_llr == '' else 'none' }
  - id: vlen_llr
    label: Vector Length of llr
    category: Ports
    dtype: int
    default: "1"
    hide: ${ 'part' if vlen_llr == 1 else 'none' }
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
  - domain: stream
    label: llr
    dtype: float
    vlen: ${ vlen_llr }
    optional: true
  - domain: message
    id: stats
    optional: true
asserts:
  - ${ streams is None or 1 <= streams <= 64 }
  - ${ snr_db is None or -100 <= snr_db <= 200 }
  - ${ tx_antennas is None or 1 <= tx_antennas <= 64 }
  - ${ rx_antennas is None or 1 <= rx_antennas <= 64 }
  - ${ interference_antennas is None or 1 <= interference_antennas <= 64 }
  - ${ vlen_in >= 1 }
  - ${ vlen_out >= 1 }
  - ${ vlen_llr >= 1 }
templates:
  imports: import undertone
  make: |-
    undertone.grc_block('${id}', 'mimo-detector', {
        'method': '${method}',
        'scheme': '${scheme}',
        'side': '${side}',
        'modulation': '${modulation}',
        'streams': ${streams or None},
        'snr-db': ${snr_db or None},
        'estimate-tags': ${estimate_tags},
        'channel': ${channel},
        'training-ref': ${training_ref},
        'training-in': ${training_in},
        'tx-antennas': ${tx_antennas or None},
        'rx-antennas': ${rx_antennas or None},
        'interference': ${interference},
        'interference-training-ref': ${interference_training_ref},
        'interference-training-in': ${interference_training_in},
        'interference-antennas': ${interference_antennas or None},
    }, lengths={'in': ${vlen_in}, 'out': ${vlen_out}, 'llr': ${vlen_llr}}, attach={'in': ${attach_in}, 'estimate': ${attach_estimate}, 'out': ${attach_out}, 'llr': ${attach_llr}, 'stats': ${attach_stats}}, on_full='${on_full}')
documentation: |-
  Separate MIMO streams by zero forcing, MMSE or maximum likelihood, with soft output.

  Symbols have unit power. The linear methods give unbiased estimates of them, and ml the likeliest points. The methods ia-mmse and ml also steer away from an interferer whose channel is given. An LLR is ln(P0/P1), with the labels of 3GPP TS 36.211.

  The scheme multiplex has a stream on each transmit antenna. The other two have a transmitter as well, which is this block with side tx. Alamouti's code sends one stream from two antennas, in pairs of items that begin at even offsets; its transmitter needs no channel. The scheme svd sends along the channel's singular vectors.

  Channels are flat. They are files as for nsp-filter, or are learned from a training burst, or come as estimates.

  Ports (a message port carries PDUs):
  - in (complex): a sample per stream for tx, or per antenna for rx
  - estimate (frame): new channels in the fields `channel` and `interference`, with `noise_variance`; the field `at` names the offset at which one applies
  - out (complex): a sample per antenna for tx, or per stream for rx
  - llr (float): the LLRs of each stream's bits, 2 or 4 a stream
  - stats (stats): the channel's rank and, for a linear method, each stream's sinr_db, for each design

  Parameters:
  - Method: zero forcing, MMSE, interference-aware MMSE or maximum likelihood.
  - Scheme: how the streams are sent.
  - Side: tx is the transmitter of alamouti or svd.
  - Modulation: the constellation.
  - Streams: streams of the scheme svd; unset, as many as the antennas allow. From 1 to 64.
  - SNR (dB): how far an antenna's noise is below unit power; unset, what the training burst or the estimates show, or else 20. From -100 to 200.
  - Estimate Tags: take the channel from the tags that the block channel writes under this name.
  - Channel: the channel, as JSON or .npy.
  - Training Ref: to learn channel instead: capture of a burst with an independent signal on each transmit antenna.
  - Training In: capture of what the receive antennas heard of it.
  - TX Antennas: transmit antennas; needed without a channel file. From 1 to 64.
  - RX Antennas: receive antennas; needed without a channel file. From 1 to 64.
  - Interference: the channel from an interferer of unit power, as JSON or .npy.
  - Interference Training Ref: to learn interference instead: capture of a burst with an independent signal on each transmit antenna.
  - Interference Training In: capture of what the receive antennas heard of it.
  - Interference Antennas: the interferer's antennas; needed without its channel's file. From 1 to 64.

  This block runs `blockrunner mimo-detector` for you. To use one that is running elsewhere, give its endpoints on the Attach tab.
file_format: 1
