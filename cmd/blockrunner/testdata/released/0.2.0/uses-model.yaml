version: 1
summary: An amplifier's model from this release still matches that amplifier
blocks:
  data: {type: frame-source, count: 2, seed: 2}
  tx: ofdm-tx
  amplifier: {type: pa-model, backoff: 4}
  reference: {type: nonlinear-reference, power: 21, load-model: pa.json}
  room: {type: channel, taps: "0.8,0.4-0.3j", delay: 40, gain-db: 37, snr-db: 0}
  sic: ofdm-sic
connections:
  - data -> tx -> amplifier -> room -> sic -> $scratch/clean.cf32
  - tx -> reference -> sic.ref
expect:
  - {port: sic.stats, field: occupied_db, min: {min: 35}}
