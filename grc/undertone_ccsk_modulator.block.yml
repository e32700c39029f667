# Generated from the block's declaration by `go generate ./...`. Do not edit.
id: undertone_ccsk_modulator
label: Undertone CCSK Modulator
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
    dtype: real
    default: "8"
  - id: gap
    label: Gap (frame lengths)
    dtype: real
    default: "0.5"
    hide: ${ 'part' if gap == 0.5 else 'none' }
  - id: gain_db
    label: Gain (dB)
    dtype: real
    default: "0"
    hide: ${ 'part' if gain_db == 0 else 'none' }
  - id: step_db
    label: Step (dB)
    dtype: real
    default: "0"
    hide: ${ 'part' if step_db == 0 else 'none' }
  - id: burst
    label: Burst
    dtype: bool
    default: "False"
    options: ["True", "False"]
    option_labels: ["Yes", "No"]
    hide: ${ 'part' if burst == False else 'none' }
  - id: length_tag
    label: Length Tag
    dtype: string
    default: packet_len
    hide: ${ 'part' if length_tag == 'packet_len' else 'none' }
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
  - ${ 1 <= sps <= 4096 }
  - ${ -0.99 <= gap <= 10000 }
  - ${ -300 <= gain_db <= 300 }
  - ${ -100 <= step_db <= 100 }
templates:
  imports: import undertone
  make: |-
    undertone.grc_block('${id}', 'ccsk-modulator', {
        'profile': ${profile},
        'sps': ${sps},
        'gap': ${gap},
        'gain-db': ${gain_db},
        'step-db': ${step_db},
        'burst': ${burst},
        'length-tag': ${length_tag},
    }, lengths={}, attach={'in': ${attach_in}, 'control': ${attach_control}, 'out': ${attach_out}})
  callbacks:
    - set('gain-db', ${gain_db})
documentation: |-
  Turn codewords into QCSP frames: CCSK, over-modulation and pulse shaping.

  A chip has unit energy at a gain of 0 dB. Samples then stay within +-1, as a radio needs, from 3 samples per chip up; at 2, set gain-db to -2.

  A frame comes out whole as soon as it arrives, followed by its gap, or by nothing in burst mode. Frame and gap are tagged as one burst for a USRP sink: tx_sob and the length tag on the first sample, tx_eob on the last, and tx_time if the frame has that field (whole seconds and a fraction).

  Where frames overlap, if only in their pulses' tails as at a gap of 0, the overlap waits for the next frame or the end of the input, and there are no tags.

  Ports (a message port carries PDUs):
  - in (codeword): codewords, one natural value to a byte
  - control (control): new values for live parameters; the field `at` names the offset at which they apply
  - out (complex): the frames at baseband

  Parameters:
  - Profile: the waveform: a built-in profile, or the path of a profile file.
  - SPS (samples per chip): 1 for bare chips, or any rate from 2 up, whole or not. From 1 to 4096.
  - Gap (frame lengths): idle time between frames; 0 is back to back, and less makes them overlap. From -0.99 to 10000.
  - Gain (dB): energy of a chip; over noise of unit power, this is the SNR per chip. From -300 to 300. It can change while running.
  - Step (dB): added to the gain from each frame to the next. From -100 to 100.
  - Burst: for a radio: emit each frame alone, with no idle samples, whatever the gap.
  - Length Tag: name of the tag that holds a burst's length: the USRP sink's TSB tag name.

  This block runs `blockrunner ccsk-modulator` for you. To use one that is running elsewhere, give its endpoints on the Attach tab.
file_format: 1
