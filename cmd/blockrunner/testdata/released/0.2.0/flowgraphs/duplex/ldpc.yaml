version: 1
summary: The 5G LDPC code through noise, at rate 1/2

variables:
  bytes: 125     # of a payload
  message: 1000  # the same in bits
  coded: 2000
  snr: 2.2       # dB per QPSK symbol
  frames: 200
  seed: 1

blocks:
  source: {type: frame-source, bytes: $bytes, count: $frames, seed: $seed}
  encoder: {type: nr-ldpc-encoder, message-bits: $message, coded-bits: $coded, bits-per-symbol: 2}
  mapper: symbol-mapper
  channel: {snr-db: $snr, seed: $seed}
  demapper: {type: soft-demapper, coded-bits: $coded}
  decoder: {type: nr-ldpc-decoder, message-bits: $message, coded-bits: $coded, bits-per-symbol: 2}
  sink: frame-sink

connections:
  - source -> encoder -> mapper -> channel -> demapper -> decoder -> sink

expect:
  - {port: decoder.out, payloads: source.out}
  # At this SNR about one coded bit in ten arrives wrong.
  - {port: decoder.out, field: snr_db, mean: {min: 2, max: 2.4}}
