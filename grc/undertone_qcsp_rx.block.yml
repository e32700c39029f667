# Generated from the block's declaration by `go generate ./...`. Do not edit.
id: undertone_qcsp_rx
label: Undertone QCSP RX
category: '[Undertone]/QCSP'
flags: [python]
parameters:
  - id: profile
    label: Profile
    dtype: string
    default: n120
    options: [n120, n60, stem, passed]
  - id: sps
    label: SPS (samples per chip)
    dtype: raw
    default: ""
    hide: ${ 'part' if sps == None else 'none' }
  - id: rate
    label: Rate (samples per second)
    dtype: raw
    default: ""
    hide: ${ 'part' if rate == None else 'none' }
  - id: chip_rate
    label: Chip Rate (chips per second)
    dtype: raw
    default: ""
    hide: ${ 'part' if chip_rate == None else 'none' }
  - id: offset
    label: Offset (Hz)
    dtype: real
    default: "0"
    hide: ${ 'part' if offset == 0 else 'none' }
  - id: max_cfo
    label: Max CFO (cycles per chip)
    dtype: real
    default: "0.0081"
    hide: ${ 'part' if max_cfo == 0.0081 else 'none' }
  - id: false_alarm
    label: False Alarm
    dtype: raw
    default: ""
    hide: ${ 'part' if false_alarm == None else 'none' }
  - id: score
    label: Score
    dtype: enum
    default: coherent
    options: [coherent, peak]
    hide: ${ 'part' if score == 'coherent' else 'none' }
  - id: bins
    label: Bins
    dtype: int
    default: "0"
    hide: ${ 'part' if bins == 0 else 'none' }
  - id: step
    label: Step (chips)
    dtype: int
    default: "0"
    hide: ${ 'part' if step == 0 else 'none' }
  - id: remove_tones
    label: Remove Tones
    dtype: bool
    default: "True"
    options: ["True", "False"]
    option_labels: ["Yes", "No"]
    hide: ${ 'part' if remove_tones == True else 'none' }
  - id: workers
    label: Workers
    dtype: int
    default: "0"
    hide: ${ 'part' if workers == 0 else 'none' }
  - id: subtract
    label: Subtract
    dtype: bool
    default: "True"
    options: ["True", "False"]
    option_labels: ["Yes", "No"]
    hide: ${ 'part' if subtract == True else 'none' }
  - id: symbol_timing
    label: Symbol Timing
    dtype: enum
    default: ml
    options: [ml, om, wom]
    hide: ${ 'part' if symbol_timing == 'ml' else 'none' }
  - id: chip_timing
    label: Chip Timing
    dtype: enum
    default: ml
    options: [ml, sb, vnb, fci]
    hide: ${ 'part' if chip_timing == 'ml' else 'none' }
  - id: phase
    label: Phase
    dtype: enum
    default: ml
    options: [ml, dm, pm]
    hide: ${ 'part' if phase == 'ml' else 'none' }
  - id: hypotheses
    label: Hypotheses
    dtype: int
    default: "17"
    hide: ${ 'part' if hypotheses == 17 else 'none' }
  - id: algorithm
    label: Algorithm
    dtype: enum
    default: bp
    options: [bp, ems, minmax]
    hide: ${ 'part' if algorithm == 'bp' else 'none' }
  - id: iterations
    label: Iterations
    dtype: int
    default: "100"
    hide: ${ 'part' if iterations == 100 else 'none' }
  - id: patience
    label: Patience
    dtype: int
    default: "20"
    hide: ${ 'part' if patience == 20 else 'none' }
  - id: list_size
    label: List Size
    dtype: int
    default: "20"
    hide: ${ 'part' if list_size == 20 else 'none' }
  - id: ems_offset
    label: EMS Offset (nats)
    dtype: real
    default: "1"
    hide: ${ 'part' if ems_offset == 1 else 'none' }
  - id: min_confidence
    label: Min Confidence (nats)
    dtype: real
    default: "0"
    hide: ${ 'part' if min_confidence == 0 else 'none' }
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
  - domain: message
    id: stats
    optional: true
asserts:
  - ${ sps is None or 1 <= sps <= 4096 }
  - ${ rate is None or 0.001 <= rate <= 1000000000000 }
  - ${ chip_rate is None or 0.001 <= chip_rate <= 1000000000000 }
  - ${ -1000000000000 <= offset <= 1000000000000 }
  - ${ 0 <= max_cfo <= 0.25 }
  - ${ false_alarm is None or 1e-15 <= false_alarm <= 0.01 }
  - ${ 0 <= bins <= 1024 }
  - ${ 0 <= step <= 4 }
  - ${ 0 <= workers <= 1024 }
  - ${ 1 <= hypotheses <= 128 }
  - ${ 1 <= iterations <= 10000 }
  - ${ 0 <= patience <= 10000 }
  - ${ 2 <= list_size <= 256 }
  - ${ 0 <= ems_offset <= 100 }
  - ${ -1000000 <= min_confidence <= 1000000 }
templates:
  imports: import undertone
  make: |-
    undertone.grc_block('${id}', 'qcsp-rx', {
        'profile': ${profile},
        'sps': ${sps or None},
        'rate': ${rate or None},
        'chip-rate': ${chip_rate or None},
        'offset': ${offset},
        'max-cfo': ${max_cfo},
        'false-alarm': ${false_alarm or None},
        'score': '${score}',
        'bins': ${bins},
        'step': ${step},
        'remove-tones': ${remove_tones},
        'workers': ${workers},
        'subtract': ${subtract},
        'symbol-timing': '${symbol_timing}',
        'chip-timing': '${chip_timing}',
        'phase': '${phase}',
        'hypotheses': ${hypotheses},
        'algorithm': '${algorithm}',
        'iterations': ${iterations},
        'patience': ${patience},
        'list-size': ${list_size},
        'ems-offset': ${ems_offset},
        'min-confidence': ${min_confidence},
    }, lengths={}, attach={'in': ${attach_in}, 'out': ${attach_out}, 'stats': ${attach_stats}}, on_full='${on_full}')
documentation: |-
  Receive QCSP frames: samples in, payloads out.

  This is qcsp-detector, wom-vnb-sync and nbldpc-decoder in one block. It also subtracts each frame and looks under it, so frames that collide still decode; those come a few frame lengths late. It needs no gain setting and no noise level. On a live input (--on-full drop) that it cannot keep up with, it sheds the weakest candidates first.

  Ports (a message port carries PDUs):
  - in (complex): received samples, at any gain
  - out (payload): frames: payload, sample, snr_db, cfo and confidence
  - stats (stats): running counts, every 64 frame lengths and at the end

  Parameters:
  - Profile: the waveform: a built-in profile, or the path of a profile file.
  - SPS (samples per chip): 1 for bare chips, or any rate from 2 up, whole or not; 8 unless chip-rate is set. From 1 to 4096.
  - Rate (samples per second): sample rate, where neither SigMF nor an rx_rate tag gives it. From 0.001 to 1000000000000.
  - Chip Rate (chips per second): with the sample rate, another way to give sps. From 0.001 to 1000000000000.
  - Offset (Hz): where the signal lies from the centre; in cycles per sample if the sample rate is unknown. From -1000000000000 to 1000000000000.
  - Max CFO (cycles per chip): carrier offset to search on each side; the work grows with it. From 0 to 0.25.
  - False Alarm: chance that a cell of noise passes the detector: more is slower and more sensitive; 1e-5, or 1e-3 for short frames of bare chips. From 1e-15 to 0.01.
  - Score: detection score; peak is the thesis's, which ignores the phase.
  - Bins: least number of frequency bins; 0 chooses it. From 0 to 1024.
  - Step (chips): time between cells: 1, 2 or 4; 0 chooses it. From 0 to 4.
  - Remove Tones: subtract DC and steady tones.
  - Workers: cores to use; 0 is all, and the frames are the same with any. From 0 to 1024.
  - Subtract: subtract each decoded frame, and look under it for others.
  - Symbol Timing: maximum likelihood, or the thesis's over-modulation, plain or weighted.
  - Chip Timing: maximum likelihood, or the thesis's syndrome, variable-node or full-decoding method.
  - Phase: maximum likelihood, or the thesis's direct or parametric method.
  - Hypotheses: most hypotheses for one candidate. From 1 to 128.
  - Algorithm: belief propagation, the thesis's extended min-sum, or Min-Max.
  - Iterations: most iterations for one hypothesis. From 1 to 10000.
  - Patience: iterations without progress after which BP gives up; 0 is never. From 0 to 10000.
  - List Size: values that an EMS message keeps. From 2 to 256.
  - EMS Offset (nats): how far below the end of its list EMS puts the other values. From 0 to 100.
  - Min Confidence (nats): least confidence of a frame that is reported. From -1000000 to 1000000.

  This block runs `blockrunner qcsp-rx` for you. To use one that is running elsewhere, give its endpoints on the Attach tab.
file_format: 1
