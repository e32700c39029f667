# Generated from the block's declaration by `go generate ./...`. Do not edit.
id: undertone_nonlinear_reference
label: Undertone Nonlinear Reference
category: '[Undertone]/OFDM'
flags: [python]
parameters:
  - id: load_model
    label: Load Model
    dtype: file_open
    default: ""
    hide: ${ 'part' if load_model == '' else 'none' }
  - id: save_model
    label: Save Model
    dtype: file_save
    default: ""
    hide: ${ 'part' if save_model == '' else 'none' }
  - id: power
    label: Power (dBm)
    dtype: raw
    default: ""
    hide: ${ 'part' if power == None else 'none' }
  - id: method
    label: Method
    dtype: enum
    default: nlc
    options: [nlc, nlp, nlf]
    hide: ${ 'part' if method == 'nlc' else 'none' }
  - id: order
    label: Order
    dtype: int
    default: "7"
    hide: ${ 'part' if order == 7 else 'none' }
  - id: training
    label: Training
    dtype: raw
    default: ""
    hide: ${ 'part' if training == None else 'none' }
  - id: max_delay
    label: Max Delay (samples)
    dtype: int
    default: "4096"
    hide: ${ 'part' if max_delay == 4096 else 'none' }
  - id: data_symbols
    label: Data Symbols
    dtype: int
    default: "100"
    hide: ${ 'part' if data_symbols == 100 else 'none' }
  - id: stagger
    label: Stagger
    dtype: enum
    default: none
    options: [none, first, second]
    hide: ${ 'part' if stagger == 'none' else 'none' }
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
  - id: attach_loopback
    label: Endpoint of loopback
    category: Attach
    dtype: string
    default: ""
    hide: ${ 'part' if attach_loopback == '' else 'none' }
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
  - domain: stream
    label: loopback
    dtype: complex
    optional: true
  - domain: message
    id: control
    optional: true
outputs:
  - domain: stream
    label: out
    dtype: complex
  - domain: message
    id: stats
    optional: true
asserts:
  - ${ power is None or -200 <= power <= 200 }
  - ${ 1 <= order <= 15 }
  - ${ training is None or 15 <= training <= 4194304 }
  - ${ 0 <= max_delay <= 262144 }
  - ${ 1 <= data_symbols <= 4096 }
  - ${ 0 <= seed <= 9.00719925474099e+15 }
templates:
  imports: import undertone
  make: |-
    undertone.grc_block('${id}', 'nonlinear-reference', {
        'load-model': ${load_model},
        'save-model': ${save_model},
        'power': ${power or None},
        'method': '${method}',
        'order': ${order},
        'training': ${training or None},
        'max-delay': ${max_delay},
        'data-symbols': ${data_symbols},
        'stagger': '${stagger}',
        'seed': ${seed},
    }, lengths={}, attach={'in': ${attach_in}, 'loopback': ${attach_loopback}, 'control': ${attach_control}, 'out': ${attach_out}, 'stats': ${attach_stats}}, on_full='${on_full}')
  callbacks:
    - set('power', ${power or None})
documentation: |-
  Model the transmitter's distortion once, and make the reference for a linear canceller.

  To calibrate, connect loopback to a receiver that hears the amplifier through a cable, and set save-model. The block finds the loop-back's delay and gain, fits the model and stores it; its output waits until then. To apply a stored model, set load-model and leave loopback unconnected. Feed the output to the ref of ofdm-sic or rls-sic.

  A model file holds a model for each power level. Calibrating adds that level or replaces it. A model is only valid at the gain, digital and analogue, of its calibration.

  nlc and nlp take any signal whose amplitude varies. nlf takes the packets of ofdm-tx, trains for some seconds, and gains next to nothing on packets that it has not seen.

  Ports (a message port carries PDUs):
  - in (complex): what is sent to the amplifier
  - loopback (complex): what the amplifier makes of it, to calibrate on
  - control (control): new values for live parameters; the field `at` names the offset at which they apply
  - out (complex): what the model makes of in
  - stats (stats): one frame after a calibration: delay, trained, linear_error_db and error_db

  Parameters:
  - Load Model: apply a model from this file.
  - Save Model: store the calibration's model in this file.
  - Power (dBm): the level that a model is stored under; unset, 0 to save, and the file's only one to load. From -200 to 200. It can change while running.
  - Method: what to fit: a complex polynomial, polynomials for amplitude and phase, or a neural network for each carrier.
  - Order: a polynomial's highest power, which is odd. From 1 to 15.
  - Training: most samples to fit on, from 1600 up, or data symbols for nlf; unset, 65536 or 2400. From 15 to 4194304.
  - Max Delay (samples): how far the search for the delay between the two inputs goes, either way. From 0 to 262144.
  - Data Symbols: OFDM symbols after the preamble, as the transmitter sends them. From 1 to 4096.
  - Stagger: the transmitter's turn in a two-way link, where each preamble is sent while the other node is silent.
  - Seed: picks the first weights of nlf. From 0 to 9.00719925474099e+15.

  This block runs `blockrunner nonlinear-reference` for you. To use one that is running elsewhere, give its endpoints on the Attach tab.
file_format: 1
