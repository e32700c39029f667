version: 1
summary: The LTE turbo code through noise, at rate 1/3

variables:
  bytes: 125     # of a payload
  message: 1000  # the same in bits
  coded: 3000
  snr: 0.2       # dB per QPSK symbol
  frames: 200
  seed: 1

blocks:
  source: {type: frame-source, bytes: $bytes, count: $frames, seed: $seed}
  encoder: {type: turbo-encoder, message-bits: $message, coded-bits: $coded}
  mapper: symbol-mapper
  channel: {snr-db: $snr, seed: $seed}
  demapper: {type: soft-demapper, coded-bits: $coded}
  decoder: {type: turbo-decoder, message-bits: $message, coded-bits: $coded}
  sink: frame-sink

connections:
  - source -> encoder -> mapper -> channel -> demapper -> decoder -> sink

expect:
  - {port: decoder.out, payloads: source.out}
  # At this SNR about one coded bit in seven arrives wrong.
  - {port: decoder.out, field: snr_db, mean: {min: 0, max: 0.4}}
