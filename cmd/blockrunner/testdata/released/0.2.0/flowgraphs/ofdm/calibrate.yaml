version: 1
summary: Calibrate an amplifier's model, store it, reload it, and cancel in two rooms

# The noise has unit power. On the occupied carriers, the amplifier's distortion is about 20 dB above it.
# To keep the model: --set model=pa.json
variables:
  model: $scratch/pa.json
  method: nlc
  backoff: 4
  echo: 37

prepare:
  - blocks:
      training: {type: frame-source, count: 4, seed: 1}
      training-tx: ofdm-tx
      training-amplifier: {type: pa-model, backoff: $backoff}
      cable: {type: channel, delay: 123.4, phase: 1, gain-db: $echo, snr-db: 0}
      calibration: {type: nonlinear-reference, method: $method, power: 21, save-model: $model}
    connections:
      - training -> training-tx -> calibration -> $scratch/reference.cf32
      - training-tx -> training-amplifier -> cable -> calibration.loopback
    expect:
      - {port: calibration.stats, field: delay, last: {min: 123.39, max: 123.41}}

blocks:
  data: {type: frame-source, count: 6, seed: 2}
  tx: ofdm-tx
  amplifier: {type: pa-model, backoff: $backoff}
  reference: {type: nonlinear-reference, power: 21, load-model: $model}

  room: {type: channel, taps: "0.8,0.4-0.3j,0.2j,-0.2,0.1", delay: 40.3, gain-db: $echo, snr-db: 0}
  linear: ofdm-sic
  modelled: ofdm-sic
  rls: rls-sic

  other-room: {type: channel, taps: "0.3j,-0.4,0,0.75,0.3+0.2j,0,-0.2j,0.1", delay: 700.8, gain-db: $echo, snr-db: 0}
  other-linear: ofdm-sic
  other-modelled: ofdm-sic

connections:
  - data -> tx -> amplifier -> room -> modelled -> $scratch/modelled.cf32
  - room -> linear -> $scratch/linear.cf32
  - room -> rls -> $scratch/rls.cf32
  - amplifier -> other-room -> other-modelled -> $scratch/other-modelled.cf32
  - other-room -> other-linear -> $scratch/other-linear.cf32
  - tx -> linear.ref
  - tx -> other-linear.ref
  - tx -> reference -> modelled.ref
  - reference -> other-modelled.ref
  - reference -> rls.ref
  - modelled.stats -> -

expect:
  - {port: linear.stats, field: occupied_db, mean: {min: 19, max: 22}}
  - {port: modelled.stats, field: occupied_db, min: {min: 35}}
  - {port: other-linear.stats, field: occupied_db, mean: {min: 19, max: 22}}
  - {port: other-modelled.stats, field: occupied_db, min: {min: 35}}
  - {block: other-modelled, counts: {packets: 6}}
  # rls-sic works on the whole band, so it also cancels what spreads outside the carriers.
  - {port: rls.out, from: 20000, power-db: {max: 1.5}}
