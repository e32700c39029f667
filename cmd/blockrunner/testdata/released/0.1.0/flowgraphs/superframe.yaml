# The USRP experiment of Kassem Saied's thesis, "Quasi-Cyclic Short Packet (QCSP)
# Transmission for IoT", chapter 6, with a simulated link: 61 frames, two frame
# lengths apart, each 1 dB weaker than the last. The last that it decoded was at -12.55 dB.
version: 1
summary: The thesis's superframe, from 29.4 dB over the noise to 30.6 dB under it

variables:
  seed: 1

blocks:
  source: {type: frame-source, profile: n120, count: 61, seed: $seed}
  tx: {type: qcsp-tx, profile: n120, sps: 8, gap: 2, gain-db: 29.4, step-db: -1}
  channel: {snr-db: 0, sps: 8, delay: 50000.3, ppm: 8, cfo: 0.00802, seed: $seed}
  detector: {type: qcsp-detector, profile: n120, sps: 8}
  sync: {type: wom-vnb-sync, profile: n120}
  decoder: {type: nbldpc-decoder, profile: n120}
  sink: frame-sink

connections:
  - source -> tx -> channel -> detector -> sync -> decoder -> sink

expect:
  - {port: decoder.out, payloads: source.out, first: 41}   # every frame down to -10.6 dB
  - {port: decoder.out, field: cfo, mean: {min: 0.008, max: 0.00804}}
