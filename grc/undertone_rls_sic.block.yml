# Generated from the block's declaration by `go generate ./...`. Do not edit.
id: undertone_rls_sic
label: Undertone RLS SIC
category: '[Undertone]/Duplex'
flags: [python]
parameters:
  - id: order
    label: Order
    dtype: int
    default: "1"
  - id: algorithm
    label: Algorithm
    dtype: enum
    default: block-rls
    options: [block-rls, rls, lms, nlms]
  - id: taps
    label: Taps
    dtype: raw
    default: ""
    hide: ${ 'part' if taps == None else 'none' }
  - id: precursor
    label: Precursor
    dtype: raw
    default: ""
    hide: ${ 'part' if precursor == None else 'none' }
  - id: nonlinear_taps
    label: Nonlinear Taps
    dtype: raw
    default: ""
    hide: ${ 'part' if nonlinear_taps == None else 'none' }
  - id: delay
    label: Delay (samples)
    dtype: raw
    default: ""
    hide: ${ 'part' if delay == None else 'none' }
  - id: max_delay
    label: Max Delay (samples)
    dtype: int
    default: "10000"
    hide: ${ 'part' if max_delay == 10000 else 'none' }
  - id: forgetting
    label: Forgetting
    dtype: raw
    default: ""
    hide: ${ 'part' if forgetting == None else 'none' }
  - id: step
    label: Step
    dtype: raw
    default: ""
    hide: ${ 'part' if step == None else 'none' }
  - id: dc
    label: DC
    dtype: bool
    default: "True"
    options: ["True", "False"]
    option_labels: ["Yes", "No"]
    hide: ${ 'part' if dc == True else 'none' }
  - id: track_gain
    label: Track Gain
    dtype: bool
    default: "True"
    options: ["True", "False"]
    option_labels: ["Yes", "No"]
    hide: ${ 'part' if track_gain == True else 'none' }
  - id: duty
    label: Duty
    dtype: raw
    default: ""
    hide: ${ 'part' if duty == None else 'none' }
  - id: freeze
    label: Freeze
    dtype: bool
    default: "False"
    options: ["True", "False"]
    option_labels: ["Yes", "No"]
    hide: ${ 'part' if freeze == False else 'none' }
  - id: refs
    label: Refs
    dtype: int
    default: "1"
    hide: ${ 'part' if refs == 1 else 'none' }
  - id: antennas
    label: Antennas
    dtype: int
    default: "1"
    hide: ${ 'part' if antennas == 1 else 'none' }
  - id: load_weights
    label: Load Weights
    dtype: file_open
    default: ""
    hide: ${ 'part' if load_weights == '' else 'none' }
  - id: save_weights
    label: Save Weights
    dtype: file_save
    default: ""
    hide: ${ 'part' if save_weights == '' else 'none' }
  - id: stats_interval
    label: Stats Interval (items)
    dtype: int
    default: "16384"
    hide: ${ 'part' if stats_interval == 16384 else 'none' }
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
  - domain: message
    id: control
    optional: true
outputs:
  - domain: stream
    label: out
    dtype: complex
    vlen: ${ antennas }
  - domain: message
    id: stats
    optional: true
asserts:
  - ${ 1 <= order <= 11 }
  - ${ taps is None or 1 <= taps <= 1024 }
  - ${ precursor is None or 0 <= precursor <= 1023 }
  - ${ nonlinear_taps is None or 1 <= nonlinear_taps <= 256 }
  - ${ delay is None or -1048576 <= delay <= 1048576 }
  - ${ 0 <= max_delay <= 1048576 }
  - ${ forgetting is None or 0.5 <= forgetting <= 1 }
  - ${ step is None or 1e-09 <= step <= 1.9 }
  - ${ duty is None or 0.01 <= duty <= 1 }
  - ${ 1 <= refs <= 16 }
  - ${ 1 <= antennas <= 64 }
  - ${ 256 <= stats_interval <= 1099511627776 }
templates:
  imports: import undertone
  make: |-
    undertone.grc_block('${id}', 'rls-sic', {
        'order': ${order},
        'algorithm': '${algorithm}',
        'taps': ${taps or None},
        'precursor': ${precursor or None},
        'nonlinear-taps': ${nonlinear_taps or None},
        'delay': ${delay or None},
        'max-delay': ${max_delay},
        'forgetting': ${forgetting or None},
        'step': ${step or None},
        'dc': ${dc},
        'track-gain': ${track_gain},
        'duty': ${duty or None},
        'freeze': ${freeze},
        'refs': ${refs},
        'antennas': ${antennas},
        'load-weights': ${load_weights},
        'save-weights': ${save_weights},
        'stats-interval': ${stats_interval},
    }, lengths={}, attach={'in': ${attach_in}, 'ref': ${attach_ref}, 'control': ${attach_control}, 'out': ${attach_out}, 'stats': ${attach_stats}}, on_full='${on_full}')
  callbacks:
    - set('forgetting', ${forgetting or None})
    - set('step', ${step or None})
    - set('freeze', ${freeze})
documentation: |-
  Cancel the radio's own transmitter in what it receives.

  It finds the delay between ref and in, places its taps, fits the echo and subtracts it. Set order to 7 for a real radio; the rest comes from the data.

  One item comes out for each that goes in, and never from weights that were fitted on it. Until the echo is found, which takes 256 items or more, the input passes unchanged. The output waits for blocks of 256 items, and for as much of ref as a negative delay needs: up to max-delay items during a search.

  Ports (a message port carries PDUs):
  - in (complex): what was heard
  - ref (complex): what was sent
  - control (control): new values for live parameters; the field `at` names the offset at which they apply
  - out (complex): what was heard, without the echo
  - stats (stats): cancellation_db, the delay, the taps and the channel matrix

  Parameters:
  - Order: highest power of ref in the model; above 1 it adds IQ imbalance and the amplifier's odd powers. From 1 to 11.
  - Algorithm: block-rls solves once in many samples, and is the fastest and best; the others update at every sample.
  - Taps: linear taps in all; unset, what the echo needs, and at least 32. From 1 to 1024.
  - Precursor: how many of them come before the delay; unset, from the data. From 0 to 1023.
  - Nonlinear Taps: taps of the conjugate and of each odd power; unset, 13 to 128, from the data. From 1 to 256.
  - Delay (samples): how much later the echo comes in `in` than in ref; unset, it is searched for. From -1048576 to 1048576.
  - Max Delay (samples): how far the search goes, either way. From 0 to 1048576.
  - Forgetting: forgetting factor per sample; unset, block-rls learns it, and rls takes 0.999, or more above 10 weights. From 0.5 to 1. It can change while running.
  - Step: step size; unset, lms takes 0.01 for ref scaled to unit power, or less above 10 weights, and nlms 0.1. From 1e-09 to 1.9. It can change while running.
  - DC: fit and remove a DC offset.
  - Track Gain: block-rls follows gain drift and phase noise every 32 samples.
  - Duty: share of the samples that block-rls learns from once settled; unset, by the model's size and the echo's speed. From 0.01 to 1.
  - Freeze: keep cancelling, but stop adapting. It can change while running.
  - Refs: samples in one item of ref: one per transmitter. From 1 to 16.
  - Antennas: samples in one item of in and out: one per receive antenna. From 1 to 64.
  - Load Weights: start from the weights in this file, with its order and taps.
  - Save Weights: write the weights to this file at the end.
  - Stats Interval (items): items between statistics, rounded up to 256. From 256 to 1099511627776.

  This block runs `blockrunner rls-sic` for you. To use one that is running elsewhere, give its endpoints on the Attach tab.
file_format: 1
