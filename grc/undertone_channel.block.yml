# Generated from the block's declaration by `go generate ./...`. Do not edit.
id: undertone_channel
label: Undertone Channel
category: '[Undertone]/Stream'
flags: [python]
parameters:
  - id: seed
    label: Seed
    dtype: int
    default: "0"
  - id: sps
    label: SPS
    dtype: real
    default: "1"
  - id: width
    label: Width
    dtype: raw
    default: ""
    hide: ${ 'part' if width == None else 'none' }
  - id: out_width
    label: Out Width
    dtype: raw
    default: ""
    hide: ${ 'part' if out_width == None else 'none' }
  - id: taps
    label: Taps
    dtype: string
    default: ""
    hide: ${ 'part' if taps == '' else 'none' }
  - id: channel
    label: Channel
    dtype: file_open
    default: ""
    hide: ${ 'part' if channel == '' else 'none' }
  - id: random_taps
    label: Random Taps
    dtype: raw
    default: ""
    hide: ${ 'part' if random_taps == None else 'none' }
  - id: decay_db
    label: Decay (dB)
    dtype: real
    default: "3"
    hide: ${ 'part' if decay_db == 3 else 'none' }
  - id: fading
    label: Fading
    dtype: enum
    default: ""
    options: ["", flat, exponential, indoor-a, indoor-b, pedestrian-a, pedestrian-b, vehicular-a, vehicular-b]
    hide: ${ 'part' if fading == '' else 'none' }
  - id: fading_db
    label: Fading (dB)
    dtype: real_vector
    default: ""
    hide: ${ 'part' if list(fading_db) == [] else 'none' }
  - id: rate
    label: Rate (items/s)
    dtype: raw
    default: ""
    hide: ${ 'part' if rate == None else 'none' }
  - id: delay_spread
    label: Delay Spread (s)
    dtype: raw
    default: ""
    hide: ${ 'part' if delay_spread == None else 'none' }
  - id: fading_block
    label: Fading Block (items)
    dtype: raw
    default: ""
    hide: ${ 'part' if fading_block == None else 'none' }
  - id: doppler
    label: Doppler (Hz)
    dtype: raw
    default: ""
    hide: ${ 'part' if doppler == None else 'none' }
  - id: doppler_spectrum
    label: Doppler Spectrum
    dtype: enum
    default: ""
    options: ["", jakes, flat, bell]
    hide: ${ 'part' if doppler_spectrum == '' else 'none' }
  - id: normalise
    label: Normalise
    dtype: bool
    default: "False"
    options: ["True", "False"]
    option_labels: ["Yes", "No"]
    hide: ${ 'part' if normalise == False else 'none' }
  - id: estimate_correlation
    label: Estimate Correlation
    dtype: real
    default: "1"
    hide: ${ 'part' if estimate_correlation == 1 else 'none' }
  - id: estimate_interval
    label: Estimate Interval (items)
    dtype: raw
    default: ""
    hide: ${ 'part' if estimate_interval == None else 'none' }
  - id: estimate_tags
    label: Estimate Tags
    dtype: bool
    default: "False"
    options: ["True", "False"]
    option_labels: ["Yes", "No"]
    hide: ${ 'part' if estimate_tags == False else 'none' }
  - id: delay
    label: Delay (samples)
    dtype: real
    default: "0"
    hide: ${ 'part' if delay == 0 else 'none' }
  - id: echo_db
    label: Echo (dB)
    dtype: raw
    default: ""
    hide: ${ 'part' if echo_db == None else 'none' }
  - id: echo_delay
    label: Echo Delay (chips)
    dtype: real
    default: "1"
    hide: ${ 'part' if echo_delay == 1 else 'none' }
  - id: echo_phase
    label: Echo Phase (rad)
    dtype: raw
    default: ""
    hide: ${ 'part' if echo_phase == None else 'none' }
  - id: ppm
    label: PPM
    dtype: real
    default: "0"
    hide: ${ 'part' if ppm == 0 else 'none' }
  - id: cfo
    label: CFO (cycles/chip)
    dtype: real
    default: "0"
    hide: ${ 'part' if cfo == 0 else 'none' }
  - id: phase
    label: Phase (rad)
    dtype: real
    default: "0"
    hide: ${ 'part' if phase == 0 else 'none' }
  - id: drift
    label: Drift (cycles/chip^2)
    dtype: real
    default: "0"
    hide: ${ 'part' if drift == 0 else 'none' }
  - id: drift_span
    label: Drift Span (cycles/chip)
    dtype: real
    default: "0"
    hide: ${ 'part' if drift_span == 0 else 'none' }
  - id: gain_db
    label: Gain (dB)
    dtype: real
    default: "0"
    hide: ${ 'part' if gain_db == 0 else 'none' }
  - id: snr_db
    label: SNR (dB)
    dtype: raw
    default: ""
    hide: ${ 'part' if snr_db == None else 'none' }
  - id: tones
    label: Tones (cycles/chip)
    dtype: real_vector
    default: ""
    hide: ${ 'part' if list(tones) == [] else 'none' }
  - id: tone_db
    label: Tone (dB)
    dtype: real_vector
    default: "20"
    hide: ${ 'part' if list(tone_db) == [20] else 'none' }
  - id: impulse_rate
    label: Impulse Rate
    dtype: real
    default: "0"
    hide: ${ 'part' if impulse_rate == 0 else 'none' }
  - id: impulse_db
    label: Impulse (dB)
    dtype: real
    default: "50"
    hide: ${ 'part' if impulse_db == 50 else 'none' }
  - id: image_db
    label: Image (dB)
    dtype: raw
    default: ""
    hide: ${ 'part' if image_db == None else 'none' }
  - id: agc_db
    label: AGC (dB)
    dtype: real
    default: "0"
    hide: ${ 'part' if agc_db == 0 else 'none' }
  - id: agc_interval
    label: AGC Interval (chips)
    dtype: real
    default: "50000"
    hide: ${ 'part' if agc_interval == 50000 else 'none' }
  - id: dc_db
    label: DC (dB)
    dtype: raw
    default: ""
    hide: ${ 'part' if dc_db == None else 'none' }
  - id: clip
    label: Clip (deviations)
    dtype: raw
    default: ""
    hide: ${ 'part' if clip == None else 'none' }
  - id: bits
    label: Bits
    dtype: raw
    default: ""
    hide: ${ 'part' if bits == None else 'none' }
  - id: step
    label: Step (deviations)
    dtype: real
    default: "1"
    hide: ${ 'part' if step == 1 else 'none' }
  - id: rx_gain_db
    label: RX Gain (dB)
    dtype: real
    default: "0"
    hide: ${ 'part' if rx_gain_db == 0 else 'none' }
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
  - id: vlen_out
    label: Vector Length of out
    category: Ports
    dtype: int
    default: "1"
    hide: ${ 'part' if vlen_out == 1 else 'none' }
  - id: attach_estimate
    label: Endpoint of estimate
    category: Attach
    dtype: string
    default: ""
    hide: ${ 'part' if attach_estimate == '' else 'none' }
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
    id: control
    optional: true
outputs:
  - domain: stream
    label: out
    dtype: complex
    vlen: ${ vlen_out }
  - domain: message
    id: estimate
    optional: true
asserts:
  - ${ 1 <= sps <= 10000 }
  - ${ width is None or 1 <= width <= 64 }
  - ${ out_width is None or 1 <= out_width <= 64 }
  - ${ random_taps is None or 1 <= random_taps <= 4096 }
  - ${ 0 <= decay_db <= 100 }
  - ${ all(-200 <= number <= 200 for number in fading_db) }
  - ${ rate is None or 0.001 <= rate <= 1000000000000 }
  - ${ delay_spread is None or 0 <= delay_spread <= 1000 }
  - ${ fading_block is None or 0 <= fading_block <= 1e+15 }
  - ${ doppler is None or 0 <= doppler <= 1000000000 }
  - ${ 0 <= estimate_correlation <= 1 }
  - ${ estimate_interval is None or 1 <= estimate_interval <= 1e+15 }
  - ${ 0 <= delay <= 1000000 }
  - ${ echo_db is None or -200 <= echo_db <= 20 }
  - ${ 0 <= echo_delay <= 100 }
  - ${ -100000 <= ppm <= 100000 }
  - ${ -0.01 <= drift <= 0.01 }
  - ${ 0 <= drift_span <= 0.25 }
  - ${ -200 <= gain_db <= 200 }
  - ${ snr_db is None or -100 <= snr_db <= 200 }
  - ${ all(-200 <= number <= 200 for number in tone_db) }
  - ${ 0 <= impulse_rate <= 1 }
  - ${ -200 <= impulse_db <= 200 }
  - ${ image_db is None or -200 <= image_db <= 0 }
  - ${ 0 <= agc_db <= 200 }
  - ${ 1 <= agc_interval <= 1000000000000 }
  - ${ dc_db is None or -200 <= dc_db <= 200 }
  - ${ clip is None or 0.001 <= clip <= 1000000000 }
  - ${ bits is None or 2 <= bits <= 24 }
  - ${ 1e-06 <= step <= 1000000 }
  - ${ -200 <= rx_gain_db <= 200 }
  - ${ vlen_in >= 1 }
  - ${ vlen_out >= 1 }
templates:
  imports: import undertone
  make: |-
    undertone.grc_block('${id}', 'channel', {
        'seed': ${seed},
        'sps': ${sps},
        'width': ${width or None},
        'out-width': ${out_width or None},
        'taps': ${taps},
        'channel': ${channel},
        'random-taps': ${random_taps or None},
        'decay-db': ${decay_db},
        'fading': '${fading}',
        'fading-db': (${fading_db or None}),
        'rate': ${rate or None},
        'delay-spread': ${delay_spread or None},
        'fading-block': ${fading_block or None},
        'doppler': ${doppler or None},
        'doppler-spectrum': '${doppler_spectrum}',
        'normalise': ${normalise},
        'estimate-correlation': ${estimate_correlation},
        'estimate-interval': ${estimate_interval or None},
        'estimate-tags': ${estimate_tags},
        'delay': ${delay},
        'echo-db': ${echo_db or None},
        'echo-delay': ${echo_delay},
        'echo-phase': ${echo_phase or None},
        'ppm': ${ppm},
        'cfo': ${cfo},
        'phase': ${phase},
        'drift': ${drift},
        'drift-span': ${drift_span},
        'gain-db': ${gain_db},
        'snr-db': ${snr_db or None},
        'tones': (${tones or None}),
        'tone-db': (${tone_db or None}),
        'impulse-rate': ${impulse_rate},
        'impulse-db': ${impulse_db},
        'image-db': ${image_db or None},
        'agc-db': ${agc_db},
        'agc-interval': ${agc_interval},
        'dc-db': ${dc_db or None},
        'clip': ${clip or None},
        'bits': ${bits or None},
        'step': ${step},
        'rx-gain-db': ${rx_gain_db},
    }, lengths={'in': ${vlen_in}, 'out': ${vlen_out}}, attach={'in': ${attach_in}, 'control': ${attach_control}, 'out': ${attach_out}, 'estimate': ${attach_estimate}}, on_full='${on_full}')
  callbacks:
    - set('cfo', ${cfo})
    - set('gain-db', ${gain_db})
    - set('snr-db', ${snr_db or None})
documentation: |-
  Simulate the air and a receiver's faults.

  Each effect is off until its parameter is set. They apply in the order of the parameters, from multipath to the receiver's gain.

  The noise has a variance of 10^(-snr-db/10) per sample. That makes snr-db the SNR per chip of a QCSP signal at any sps, since its chips have unit energy, and the SNR per sample of a signal of unit power. Levels "over the noise" refer to that variance, or to 1 without snr-db. A "deviation" is that of the noise's I or Q alone.

  Give multipath as taps, as a channel file or as a number of random taps. A channel file is JSON, with a row per receive antenna and an entry per transmit antenna, each [re, im] or a list of [re, im] taps; or a .npy array of shape (receive, transmit) or (receive, transmit, taps). Random taps have a mean gain of 1 between two antennas.

  Or give Rayleigh fading, by a profile's name or by its taps' levels. It is drawn once, or anew every fading-block items, and moves if doppler is set. With a rate, ITU paths lie at their true delays; without, they lie a chip apart. The port estimate tells another block the multipath, exactly or with an error.

  A delay lengthens the stream, and tags move with their items. Fractional delays and the clock error are exact to -75 dB up to 0.42 cycles per sample, so they need a signal that is oversampled.

  Ports (a message port carries PDUs):
  - in (complex): what is sent, a sample per transmit antenna
  - control (control): new values for live parameters; the field `at` names the offset at which they apply
  - out (complex): what is heard, a sample per receive antenna
  - estimate (stats): the multipath times gain-db, in the fields `channel` and `taps`, from the offset `at` on

  Parameters:
  - Seed: the same seed gives the same output.
  - SPS: samples per chip, for the parameters that count in chips. From 1 to 10000.
  - Width: transmit antennas; unset, the channel file's or 1. From 1 to 64.
  - Out Width: receive antennas; unset, the channel file's or as width. From 1 to 64.
  - Taps: multipath for each antenna alike, such as 1,0,0.3-0.2j.
  - Channel: multipath from a JSON or .npy file.
  - Random Taps: multipath of this many Gaussian taps between each pair of antennas. From 1 to 4096.
  - Decay (dB): fall in mean power from one random tap to the next. From 0 to 100.
  - Fading: Rayleigh multipath: one tap, IEEE 802.11's indoor profile, or one of ITU-R M.1225.
  - Fading (dB): Rayleigh multipath whose taps, a chip apart, have these relative mean levels. From -200 to 200.
  - Rate (items/s): the sample rate, for delay-spread, doppler and the ITU delays. From 0.001 to 1000000000000.
  - Delay Spread (s): RMS delay spread of the exponential profile, such as 75e-9. From 0 to 1000.
  - Fading Block (items): draw the fading anew after this many; unset or 0, never. From 0 to 1e+15.
  - Doppler (Hz): the fading's Doppler frequency: speed over wavelength. From 0 to 1000000000.
  - Doppler Spectrum: unset, bell for exponential, flat for ITU indoor, and else jakes.
  - Normalise: scale each draw of the fading to a mean gain of exactly 1 between two antennas.
  - Estimate Correlation: correlation of the estimate with the true multipath; 1 is exact. From 0 to 1.
  - Estimate Interval (items): time between estimates within a draw; unset, 1% of a Doppler cycle, or one for each draw. From 1 to 1e+15.
  - Estimate Tags: also put each estimate on the output, as the tag channel_estimate.
  - Delay (samples): delay, whole or not. From 0 to 1000000.
  - Echo (dB): level of an echo, relative to the signal. From -200 to 20.
  - Echo Delay (chips): how much later the echo comes, whole or not. From 0 to 100.
  - Echo Phase (rad): the echo's phase; unset, drawn from the seed.
  - PPM: error of the receiver's sample clock; above 0 gives more samples. From -100000 to 100000.
  - CFO (cycles/chip): carrier offset. It can change while running.
  - Phase (rad): the carrier's phase at the first sample.
  - Drift (cycles/chip^2): change of the carrier offset at each chip. From -0.01 to 0.01.
  - Drift Span (cycles/chip): the drift turns round this far either side of cfo; 0 lets it run on. From 0 to 0.25.
  - Gain (dB): gain of the signal, before the noise. From -200 to 200. It can change while running.
  - SNR (dB): adds white noise this far below unit power. From -100 to 200. It can change while running.
  - Tones (cycles/chip): frequencies of steady tones.
  - Tone (dB): the tones' levels over the noise: one for all, or one each. From -200 to 200.
  - Impulse Rate: share of samples that an impulse strikes. From 0 to 1.
  - Impulse (dB): level of each impulse over the noise. From -200 to 200.
  - Image (dB): IQ imbalance, as the level of the mirror image. From -200 to 0.
  - AGC (dB): the gain steps at random within a range this wide, centred on 0 dB. From 0 to 200.
  - AGC Interval (chips): mean time between gain steps. From 1 to 1000000000000.
  - DC (dB): level of a DC offset over the noise. From -200 to 200.
  - Clip (deviations): limit of I and of Q. From 0.001 to 1000000000.
  - Bits: quantise I and Q to this many bits. From 2 to 24.
  - Step (deviations): the quantiser's step. From 1e-06 to 1000000.
  - RX Gain (dB): gain of everything, last of all. From -200 to 200.

  This block runs `blockrunner channel` for you. To use one that is running elsewhere, give its endpoints on the Attach tab.
file_format: 1
