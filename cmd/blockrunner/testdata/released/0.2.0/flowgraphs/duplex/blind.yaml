version: 1
summary: The three blind receivers on frames without pilots, through fading and a 6-bit ADC

variables:
  snr: 12
  frames: 50
  bits: 6

blocks:
  far-data: {type: frame-source, bytes: 16, count: $frames}
  far-tx: {type: duplex-tx, id: 2, pilots: 0, sps: 1}
  far-path: {type: channel, fading: pedestrian-a, normalise: true, delay: 517, cfo: -0.004, gain-db: $snr, snr-db: 0}

  own-data: {type: frame-source, bytes: 16, count: 0, seed: 1000000}
  own-tx: {type: duplex-tx, id: 1, pilots: 0, sps: 1}
  echo: {type: channel, random-taps: 3, delay: 90, gain-db: 30}

  antenna: add
  adc: {type: converter, architecture: sigma-delta, bits: $bits}
  blind: {type: duplex-rx, id: 2, pilots: 0, sps: 1, receiver: blind}
  partial: {type: duplex-rx, id: 2, pilots: 0, sps: 1, receiver: partial}
  joint: {type: duplex-rx, id: 2, pilots: 0, sps: 1, receiver: joint-blind}

connections:
  - far-data -> far-tx -> far-path -> antenna -> adc -> joint -> -
  - own-data -> own-tx -> echo -> antenna.in2
  - adc -> blind -> $scratch/blind.jsonl
  - adc -> partial -> $scratch/partial.jsonl
  - own-tx -> blind.ref
  - own-tx -> partial.ref
  - own-tx -> joint.ref

expect:
  - {port: blind.out, payloads: far-data.out}
  - {port: partial.out, payloads: far-data.out}
  - {port: joint.out, payloads: far-data.out}
