# Generated from the block's declaration by `go generate ./...`. Do not edit.
id: undertone_pa_model
label: Undertone PA Model
category: '[Undertone]/Duplex'
flags: [python]
parameters:
  - id: backoff
    label: Backoff (dB)
    dtype: real
    default: "10"
  - id: smoothness
    label: Smoothness
    dtype: real
    default: "2"
  - id: gain
    label: Gain (dB)
    dtype: real
    default: "0"
    hide: ${ 'part' if gain == 0 else 'none' }
  - id: iq_gain
    label: IQ Gain (dB)
    dtype: real
    default: "0"
    hide: ${ 'part' if iq_gain == 0 else 'none' }
  - id: iq_phase
    label: IQ Phase (degrees)
    dtype: real
    default: "0"
    hide: ${ 'part' if iq_phase == 0 else 'none' }
  - id: width
    label: Width
    dtype: int
    default: "1"
    hide: ${ 'part' if width == 1 else 'none' }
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
    vlen: ${ width }
  - domain: message
    id: control
    optional: true
outputs:
  - domain: stream
    label: out
    dtype: complex
    vlen: ${ width }
asserts:
  - ${ -100 <= backoff <= 200 }
  - ${ 0.5 <= smoothness <= 100 }
  - ${ -200 <= gain <= 200 }
  - ${ -20 <= iq_gain <= 20 }
  - ${ -45 <= iq_phase <= 45 }
  - ${ 1 <= width <= 1024 }
templates:
  imports: import undertone
  make: |-
    undertone.grc_block('${id}', 'pa-model', {
        'backoff': ${backoff},
        'smoothness': ${smoothness},
        'gain': ${gain},
        'iq-gain': ${iq_gain},
        'iq-phase': ${iq_phase},
        'width': ${width},
    }, lengths={}, attach={'in': ${attach_in}, 'control': ${attach_control}, 'out': ${attach_out}}, on_full='${on_full}')
  callbacks:
    - set('backoff', ${backoff})
    - set('smoothness', ${smoothness})
    - set('gain', ${gain})
    - set('iq-gain', ${iq_gain})
    - set('iq-phase', ${iq_phase})
documentation: |-
  Distort a signal as a transmitter does: IQ imbalance, then a Rapp amplifier.

  The modulator makes v = I + j·Q·g·exp(j·phase). The amplifier makes gain·v / (1 + (|v|/A)^2p)^(1/2p), where p is the smoothness and A lies backoff dB above an amplitude of 1. Neither has memory.

  Ports (a message port carries PDUs):
  - in (complex): the samples to send
  - control (control): new values for live parameters; the field `at` names the offset at which they apply
  - out (complex): what the amplifier makes of them

  Parameters:
  - Backoff (dB): how far an input of unit power lies below saturation. From -100 to 200. It can change while running.
  - Smoothness: Rapp's p: 1 is a soft knee, 100 a clipper. From 0.5 to 100. It can change while running.
  - Gain (dB): gain for small signals. From -200 to 200. It can change while running.
  - IQ Gain (dB): level of Q over that of I. From -20 to 20. It can change while running.
  - IQ Phase (degrees): error in the angle between I and Q. From -45 to 45. It can change while running.
  - Width: samples in one item, each with an amplifier of its own. From 1 to 1024.

  This block runs `blockrunner pa-model` for you. To use one that is running elsewhere, give its endpoints on the Attach tab.
file_format: 1
