# Generated from the block's declaration by `go generate ./...`. Do not edit.
id: undertone_idd_rx
label: Undertone IDD RX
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
  - id: antennas
    label: Antennas
    dtype: int
    default: "4"
    hide: ${ 'part' if antennas == 4 else 'none' }
  - id: refs
    label: Refs
    dtype: int
    default: "2"
    hide: ${ 'part' if refs == 2 else 'none' }
  - id: ref_delay
    label: Ref Delay (items)
    dtype: int
    default: "0"
    hide: ${ 'part' if ref_delay == 0 else 'none' }
  - id: iterations
    label: Iterations
    dtype: int
    default: "5"
    hide: ${ 'part' if iterations == 5 else 'none' }
  - id: turbo_iterations
    label: Turbo Iterations
    dtype: int
    default: "4"
    hide: ${ 'part' if turbo_iterations == 4 else 'none' }
  - id: feedback
    label: Feedback
    dtype: enum
    default: posterior
    options: [posterior, extrinsic]
    hide: ${ 'part' if feedback == 'posterior' else 'none' }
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
  - id: attach_ref
    label: Endpoint of ref
    category: Attach
    dtype: string
    default: ""
    hide: ${ 'part' if attach_ref == '' else 'none' }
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
    vlen: ${ antennas }
  - domain: stream
    label: ref
    dtype: complex
    vlen: ${ refs }
    optional: true
outputs:
  - domain: message
    id: out
  - domain: message
    id: stats
    optional: true
asserts:
  - ${ 1 <= streams <= 8 }
  - ${ 3 <= constraint_length <= 9 }
  - ${ 1 <= bytes <= 4096 }
  - ${ 8 <= pilots <= 4096 }
  - ${ 1 <= antennas <= 16 }
  - ${ 1 <= refs <= 16 }
  - ${ 0 <= ref_delay <= 1000000 }
  - ${ 1 <= iterations <= 100 }
  - ${ 1 <= turbo_iterations <= 100 }
templates:
  imports: import undertone
  make: |-
    undertone.grc_block('${id}', 'idd-rx', {
        'streams': ${streams},
        'modulation': '${modulation}',
        'code': '${code}',
        'constraint-length': ${constraint_length},
        'bytes': ${bytes},
        'pilots': ${pilots},
        'seed': ${seed},
        'antennas': ${antennas},
        'refs': ${refs},
        'ref-delay': ${ref_delay},
        'iterations': ${iterations},
        'turbo-iterations': ${turbo_iterations},
        'feedback': '${feedback}',
        'keep-failed': ${keep_failed},
    }, lengths={}, attach={'in': ${attach_in}, 'ref': ${attach_ref}, 'out': ${attach_out}, 'stats': ${attach_stats}}, on_full='${on_full}')
documentation: |-
  Find and decode the frames of idd-tx, iterating between MMSE detection and BCJR.

  Give it the transmitter's streams, modulation, code, constraint-length, bytes, pilots and seed. It takes one item per symbol, with no carrier offset, over a flat channel that holds still for a frame. It learns that channel, the noise and any interference from each frame, and nulls the interference with its spare antennas.

  With ref it subtracts this node's own transmission instead, which costs no antenna.

  A frame has payload, sample (the offset of its first pilot), snr_db, iterations and crc_ok.

  Ports (a message port carries PDUs):
  - in (complex): a sample per receive antenna
  - ref (complex): what this node sends itself, a sample per antenna
  - out (payload): the payloads
  - stats (stats): for each frame that is found, intact or not: its fields but the payload, and channel, noise_variance and cancellation_db

  Parameters:
  - Streams: transmit antennas. From 1 to 8.
  - Modulation: the constellation.
  - Code: convolutional, or turbo; each has rate 1/2 but turbo-third.
  - Constraint Length: of the code; at most 5 for turbo. From 3 to 9.
  - Bytes: length of a payload. From 1 to 4096.
  - Pilots (items): length of the preamble, a multiple of 8. From 8 to 4096.
  - Seed: chooses the pilots and the interleaver; give each direction of a link its own.
  - Antennas: receive antennas. From 1 to 16.
  - Refs: this node's transmit antennas, on ref. From 1 to 16.
  - Ref Delay (items): how much later ref is heard. From 0 to 1000000.
  - Iterations: most rounds of detection and decoding. From 1 to 100.
  - Turbo Iterations: a turbo decoder's own, in each round. From 1 to 100.
  - Feedback: which of the decoder's LLRs the detector cancels with.
  - Keep Failed: also send the payloads whose CRC fails.

  This block runs `blockrunner idd-rx` for you. To use one that is running elsewhere, give its endpoints on the Attach tab.
file_format: 1
