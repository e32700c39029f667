version: 1
summary: The same relay, with all three channels learned from a training burst

variables:
  snr: 15
  echo: 40

prepare:
  - blocks:
      burst: {type: signal-source, signal: qpsk, width: 4, length: 1000}
      first-trial: &first {type: channel, channel: first-hop.json, snr-db: $snr, seed: 1}
      loop-trial: {type: channel, channel: loop.json, gain-db: $echo, snr-db: $snr, seed: 3}
      second-trial: &second {type: channel, channel: second-hop.json, snr-db: $snr, seed: 2}
    connections:
      - burst -> $scratch/burst.cf32
      - burst -> first-trial -> $scratch/first.cf32
      - burst -> loop-trial -> $scratch/loop.cf32
      - burst -> second-trial -> $scratch/second.cf32

blocks:
  data: {type: frame-source, bytes: 256, count: 50}
  tx: {type: idd-tx, streams: 2}
  source:
    <<: &arrays {streams: 2, tx-antennas: 4, rx-antennas: 4}
    type: mrc-beamformer
    side: tx
    training-ref: $scratch/burst.cf32
    training-in: $scratch/first.cf32
    rx-loop-antennas: 4
    rx-loop-training-ref: $scratch/burst.cf32
    rx-loop-training-in: $scratch/loop.cf32
  first-hop: {<<: *first, seed: 4}

  antennas: {type: add, width: 4}
  relay:
    <<: *arrays
    type: ef-relay
    source-antennas: 4
    source-training-ref: $scratch/burst.cf32
    source-training-in: $scratch/first.cf32
    loop-training-ref: $scratch/burst.cf32
    loop-training-in: $scratch/loop.cf32
    destination-antennas: 4
    destination-training-ref: $scratch/burst.cf32
    destination-training-in: $scratch/second.cf32
  loop: {type: channel, channel: loop.json, gain-db: $echo}

  # This destination needs no weights: it learns the whole way from each frame's pilots.
  second-hop: {<<: *second, seed: 5}
  rx: {type: idd-rx, streams: 2, antennas: 4}

connections:
  - data -> tx -> source -> first-hop -> antennas -> relay -> second-hop -> rx -> -
  - relay -> loop -> antennas.in2

expect:
  - {port: antennas.out, relative-to: first-hop.out, power-db: {min: 25}}
  - {port: rx.out, payloads: data.out}
