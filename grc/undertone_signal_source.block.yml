# Generated from the block's declaration by `go generate ./...`. Do not edit.
id: undertone_signal_source
label: Undertone Signal Source
category: '[Undertone]/Stream'
flags: [python]
parameters:
  - id: signal
    label: Signal
    dtype: enum
    default: noise
    options: [noise, tone, bpsk, qpsk, 16qam, 64qam, zeros]
  - id: power_db
    label: Power (dB)
    dtype: real
    default: "0"
  - id: frequency
    label: Frequency (cycles/sample)
    dtype: real_vector
    default: "0.1"
    hide: ${ 'part' if list(frequency) == [0.1] else 'none' }
  - id: sps
    label: SPS
    dtype: int
    default: "1"
    hide: ${ 'part' if sps == 1 else 'none' }
  - id: pulse
    label: Pulse
    dtype: enum
    default: rrc
    options: [rrc, rect]
    hide: ${ 'part' if pulse == 'rrc' else 'none' }
  - id: roll_off
    label: Roll Off
    dtype: real
    default: "0.35"
    hide: ${ 'part' if roll_off == 0.35 else 'none' }
  - id: seed
    label: Seed
    dtype: int
    default: "0"
    hide: ${ 'part' if seed == 0 else 'none' }
  - id: width
    label: Width
    dtype: int
    default: "1"
    hide: ${ 'part' if width == 1 else 'none' }
  - id: length
    label: Length (items)
    dtype: int
    default: "0"
    hide: ${ 'part' if length == 0 else 'none' }
  - id: rate
    label: Rate (items/s)
    dtype: real
    default: "0"
    hide: ${ 'part' if rate == 0 else 'none' }
  - id: paced
    label: Paced
    dtype: bool
    default: "False"
    options: ["True", "False"]
    option_labels: ["Yes", "No"]
    hide: ${ 'part' if paced == False else 'none' }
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
    id: control
    optional: true
outputs:
  - domain: stream
    label: out
    dtype: complex
    vlen: ${ width }
asserts:
  - ${ -200 <= power_db <= 200 }
  - ${ all(-0.5 <= number <= 0.5 for number in frequency) }
  - ${ 1 <= sps <= 1024 }
  - ${ 0 <= roll_off <= 1 }
  - ${ 1 <= width <= 1024 }
  - ${ 0 <= length <= 1e+15 }
  - ${ 0 <= rate <= 1000000000000 }
templates:
  imports: import undertone
  make: |-
    undertone.grc_block('${id}', 'signal-source', {
        'signal': '${signal}',
        'power-db': ${power_db},
        'frequency': (${frequency or None}),
        'sps': ${sps},
        'pulse': '${pulse}',
        'roll-off': ${roll_off},
        'seed': ${seed},
        'width': ${width},
        'length': ${length},
        'rate': ${rate},
        'paced': ${paced},
    }, lengths={}, attach={'control': ${attach_control}, 'out': ${attach_out}})
  callbacks:
    - set('power-db', ${power_db})
documentation: |-
  Make seeded noise, tones or random symbols.

  Each sample has a mean power of power-db; several tones share it. With a width above 1, noise and symbols are independent from antenna to antenna, and tones are the same. Without a length the stream never ends.

  Ports (a message port carries PDUs):
  - control (control): new values for live parameters; the field `at` names the offset at which they apply
  - out (complex): the signal

  Parameters:
  - Signal: what to make.
  - Power (dB): mean power of a sample. From -200 to 200. It can change while running.
  - Frequency (cycles/sample): the tone's frequency, or several. From -0.5 to 0.5.
  - SPS: samples per symbol. From 1 to 1024.
  - Pulse: shape of symbols of more than one sample: root-raised cosine or rectangle.
  - Roll Off: of the root-raised cosine. From 0 to 1.
  - Seed: the same seed gives the same output.
  - Width: samples in one item, such as one per antenna. From 1 to 1024.
  - Length (items): stop after this many; 0 sets no limit. From 0 to 1e+15.
  - Rate (items/s): sample rate, for the rx_rate tag and for pacing; 0 is unknown. From 0 to 1000000000000.
  - Paced: send in real time, at the rate, and not at full speed.

  This block runs `blockrunner signal-source` for you. To use one that is running elsewhere, give its endpoints on the Attach tab.
file_format: 1
