version: 1
summary: Frozen weights from this release cancel the echo that they were fitted on, in other data
blocks:
  source: {type: signal-source, signal: qpsk, sps: 2, length: 5000, seed: 5}
  amplifier: {type: pa-model, backoff: 7}
  air: {type: channel, taps: "0.9,0.3-0.2j", delay: 20}
  sic: {type: rls-sic, load-weights: weights.json, freeze: true, track-gain: false}
connections:
  - source -> amplifier -> air -> sic
  - source -> sic.ref
expect:
  - {port: sic.out, from: 100, to: 4900, power-db: {max: -55}, relative-to: air.out}
