version: 1
summary: The 5G polar code through noise, at rate 1/4

variables:
  bytes: 16     # of a payload
  message: 128  # the same in bits
  coded: 512
  snr: 0.2       # dB per QPSK symbol
  frames: 200
  seed: 1

blocks:
  source: {type: frame-source, bytes: $bytes, count: $frames, seed: $seed}
  encoder: {type: polar-encoder, message-bits: $message, coded-bits: $coded}
  mapper: symbol-mapper
  channel: {snr-db: $snr, seed: $seed}
  demapper: {type: soft-demapper, coded-bits: $coded}
  decoder: {type: polar-decoder, message-bits: $message, coded-bits: $coded}
  sink: frame-sink

connections:
  - source -> encoder -> mapper -> channel -> demapper -> decoder -> sink

expect:
  - {port: decoder.out, payloads: source.out}
  # At this SNR about one coded bit in seven arrives wrong.
  - {port: decoder.out, field: snr_db, mean: {min: 0, max: 0.4}}
