version: 1
summary: QCSP frames under the noise, through a process for each stage

variables:
  profile: n120
  sps: 8       # samples per chip
  snr: -10     # dB per chip
  frames: 20
  seed: 1

blocks:
  source: {type: frame-source, profile: $profile, count: $frames, seed: $seed}
  encoder: {type: nbldpc-encoder, profile: $profile}
  modulator: {type: ccsk-modulator, profile: $profile, sps: $sps}
  # The receiver is told none of this.
  channel: {snr-db: $snr, sps: $sps, delay: 1234, cfo: 0.003, phase: 1, seed: $seed}
  detector: {type: qcsp-detector, profile: $profile, sps: $sps}
  sync: {type: wom-vnb-sync, profile: $profile}
  decoder: {type: nbldpc-decoder, profile: $profile}
  sink: frame-sink

connections:
  - source -> encoder -> modulator -> channel -> detector -> sync -> decoder -> sink

expect:
  - {port: decoder.out, payloads: source.out}
  - {port: decoder.out, field: cfo, mean: {min: 0.00298, max: 0.00302}}
