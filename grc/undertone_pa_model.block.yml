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
  - id: model
    label: Model
    dtype: enum
    default: rapp
    options: [rapp, saleh, memory-polynomial]
    hide: ${ 'part' if model == 'rapp' else 'none' }
  - id: saleh
    label: Saleh
    dtype: real_vector
    default: ""
    hide: ${ 'part' if list(saleh) == [] else 'none' }
  - id: coefficients
    label: Coefficients
    dtype: string
    default: ""
    hide: ${ 'part' if coefficients == '' else 'none' }
  - id: phase_noise
    label: Phase Noise (degrees)
    dtype: real
    default: "0"
    hide: ${ 'part' if phase_noise == 0 else 'none' }
  - id: phase_noise_corner
    label: Phase Noise Corner (cycles/item)
    dtype: real
    default: "0"
    hide: ${ 'part' if phase_noise_corner == 0 else 'none' }
  - id: seed
    label: Seed
    dtype: int
    default: "1"
    hide: ${ 'part' if seed == 1 else 'none' }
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
  - ${ all(-1000000 <= number <= 1000000 for number in saleh) }
  - ${ 0 <= phase_noise <= 180 }
  - ${ 0 <= phase_noise_corner <= 0.5 }
  - ${ 0 <= seed <= 9.00719925474099e+15 }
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
        'model': '${model}',
        'saleh': (${saleh or None}),
        'coefficients': ${coefficients},
        'phase-noise': ${phase_noise},
        'phase-noise-corner': ${phase_noise_corner},
        'seed': ${seed},
    }, lengths={}, attach={'in': ${attach_in}, 'control': ${attach_control}, 'out': ${attach_out}}, on_full='${on_full}')
  callbacks:
    - set('backoff', ${backoff})
    - set('smoothness', ${smoothness})
    - set('gain', ${gain})
    - set('iq-gain', ${iq_gain})
    - set('iq-phase', ${iq_phase})
    - set('phase-noise', ${phase_noise})
    - set('phase-noise-corner', ${phase_noise_corner})
documentation: |-
  Distort a signal as a transmitter does: IQ imbalance, an amplifier and phase noise.

  The modulator makes v = I + j·Q·g·exp(j·phase). With A backoff dB above an amplitude of 1, u = v/A and r = |u|, the amplifier makes gain·A times one of these.

  rapp: u / (1 + r^2p)^(1/2p), where p is the smoothness.

  saleh: a1·u / (1 + b1·r²), turned by a2·r² / (1 + b2·r²) radians. The default is Saleh's travelling-wave tube, with a1 = 1 for his 2.1587 so that gain keeps its meaning.

  memory-polynomial: the sum of c[i][j]·u[n-j]·|u[n-j]|^2i. It does not saturate, so keep r under 1.

  Phase noise is that of one oscillator for all the samples in an item. A linewidth of L Hz at R samples a second is a step of 143.6·sqrt(L/R) degrees.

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
  - Model: the amplifier's curve.
  - Saleh: Saleh's a1, b1, a2 and b2; unset, 1,1.1517,4.0033,9.104. From -1000000 to 1000000.
  - Coefficients: the memory polynomial: the taps of each odd power, with ; between powers; unset, 1,0.05-0.02j;-0.3+0.08j,-0.03+0.01j;0.04-0.01j.
  - Phase Noise (degrees): RMS step of the carrier's phase at each item. From 0 to 180. It can change while running.
  - Phase Noise Corner (cycles/item): bandwidth of the loop that pulls that phase back; 0 lets it wander. From 0 to 0.5. It can change while running.
  - Seed: picks the phase noise. From 0 to 9.00719925474099e+15.

  This block runs `blockrunner pa-model` for you. To use one that is running elsewhere, give its endpoints on the Attach tab.
file_format: 1
