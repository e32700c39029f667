version: 1
summary: Cancel a radio's own transmitter in two recordings

# On your own captures:
#   blockrunner run duplex/replay --set sent=tx.cf32 --set heard=rx.cf32 --set clean=clean.cf32
variables:
  sent: $scratch/sent.cf32
  heard: $scratch/heard.cf32
  clean: $scratch/clean.cf32

prepare:
  # A radio whose echo is 50 dB above its noise, and 1500 samples late.
  - unless-set: heard
    blocks:
      source: {type: signal-source, signal: 16qam, sps: 4, length: 200000}
      amplifier: {type: pa-model, backoff: 7, iq-gain: 0.5, iq-phase: 2}
      air: {type: channel, taps: "0.9,0.3-0.2j,0,0.1j", delay: 1500.4, snr-db: 50, dc-db: 25}
    connections:
      - source -> amplifier -> air -> $scratch/heard.cf32
      - source -> $scratch/sent.cf32

blocks:
  canceller: {type: rls-sic, order: 7}

connections:
  - $heard -> canceller -> $clean
  - $sent -> canceller.ref

expect:
  - {port: canceller.out, from: 10000, to: 200000, power-db: {min: -50.1, max: -49.5}}
  - {port: canceller.stats, from: 1, to: 12, field: cancellation_db, min: {min: 49}}
  - {port: canceller.stats, field: delay, last: {min: 1500, max: 1501}}
