version: 1
summary: Learn a flat 4 x 4 loop from a training burst, and null it

variables:
  loop: flat-4x4.json

prepare:
  - blocks:
      burst: {type: signal-source, signal: qpsk, width: 4, length: 4000}
      trial: {type: channel, channel: $loop, delay: 120, snr-db: 80}
    connections:
      - burst -> trial -> $scratch/heard.cf32
      - burst -> $scratch/burst.cf32

blocks:
  streams: {type: signal-source, signal: qpsk, width: 2, length: 50000, seed: 1}
  send: &filter
    type: nsp-filter
    side: tx
    training-ref: $scratch/burst.cf32
    training-in: $scratch/heard.cf32
    tx-antennas: 4
    rx-antennas: 4
  air: {type: channel, channel: $loop}
  listen: {<<: *filter, side: rx}

connections:
  - streams -> send -> air -> listen -> $scratch/leak.cf32

expect:
  - {port: air.out, power-db: {min: -20}}
  - {port: listen.out, count: 50000, power-db: {max: -100}}
