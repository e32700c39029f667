version: 1
summary: A 4 x 4 full-duplex relay that hears itself 40 dB above the source

# With --set relay.mode=af, which has no null, no frame arrives.
variables:
  snr: 15
  echo: 40
  frames: 50

blocks:
  data: {type: frame-source, bytes: 256, count: $frames}
  tx: {type: idd-tx, streams: 1, modulation: 16qam}
  source: {type: mrc-beamformer, side: tx, channel: first-hop.json, rx-loop: loop.json}
  first-hop: {type: channel, channel: first-hop.json, snr-db: $snr, seed: 1}

  antennas: {type: add, width: 4}
  relay: {type: ef-relay, source-channel: first-hop.json, loop-channel: loop.json, destination-channel: second-hop.json, snr-db: $snr}
  loop: {type: channel, channel: loop.json, gain-db: $echo}

  second-hop: {type: channel, channel: second-hop.json, snr-db: $snr, seed: 2}
  destination: {type: mrc-beamformer, side: rx, channel: second-hop.json, tx-loop: loop.json}
  rx: {type: idd-rx, streams: 1, antennas: 1, modulation: 16qam}

connections:
  - data -> tx -> source -> first-hop -> antennas -> relay -> second-hop -> destination -> rx -> -
  - relay -> loop -> antennas.in2

expect:
  - {port: antennas.out, relative-to: first-hop.out, power-db: {min: 25}}
  # Unit power, shared among four antennas.
  - {port: relay.out, from: 2000, power-db: {min: -6.1, max: -5.9}}
  - {port: rx.out, payloads: data.out}
  - {port: rx.out, field: snr_db, mean: {min: 17}}
