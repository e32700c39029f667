# Generated from the block's declaration by `go generate ./...`. Do not edit.
id: undertone_qcsp_detector
label: Undertone QCSP Detector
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
templates:
  imports: import undertone
  make: |-
    undertone.grc_block('${id}', 'qcsp-detector', {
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
    }, lengths={}, attach={'in': ${attach_in}, 'out': ${attach_out}}, on_full='${on_full}')
documentation: |-
  Find where QCSP frames may lie in a stream.

  It filters with the pulse, removes tones and impulses, levels the power, and slides a correlator over a grid of time and frequency. Each candidate carries its samples and its best cells. The default threshold lets many candidates of noise through on purpose: wom-vnb-sync rejects them, and weak frames are not missed.

  Ports (a message port carries PDUs):
  - in (complex): received samples, at any gain
  - out (candidate): candidates, for wom-vnb-sync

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

  This block runs `blockrunner qcsp-detector` for you. To use one that is running elsewhere, give its endpoints on the Attach tab.
file_format: 1
