version: 1
summary: Two radios exchange payloads at once, each under its own echo 30 dB above the noise

# The noise has unit power. No receiver is told a delay, an offset or a level.
variables:
  snr: 10
  echo: 30
  cfo: 0.013
  frames: 200
  receiver: joint-semi-blind

blocks:
  a-data: {type: frame-source, bytes: 16, count: $frames, seed: 1}
  a-tx: {type: duplex-tx, id: 1}
  a-echo: {type: channel, taps: "0.8,0,0.4-0.3j,0,0.3j", delay: 700.4, gain-db: $echo}
  b-to-a: {type: channel, sps: 2, taps: "0.93,0,0.3j,0,-0.1", delay: 1234.6, cfo: $cfo, ppm: 15, gain-db: $snr, snr-db: 0, seed: 3}
  a-antenna: add
  a-rx: {type: duplex-rx, id: 2, receiver: $receiver}

  b-data: {type: frame-source, bytes: 16, count: $frames, seed: 2}
  b-tx: {type: duplex-tx, id: 2, gap: 11}
  b-echo: {type: channel, taps: "0.5j,0,-0.8,0,0.3", delay: 41.7, gain-db: $echo}
  a-to-b: {type: channel, sps: 2, taps: "0.93,0,0.3j,0,-0.1", delay: 321.3, cfo: "-${cfo}", ppm: -15, gain-db: $snr, snr-db: 0, seed: 4}
  b-antenna: add
  b-rx: {type: duplex-rx, id: 1, receiver: $receiver}

connections:
  - a-data -> a-tx -> a-to-b -> b-antenna -> b-rx -> $scratch/at-b.jsonl
  - b-data -> b-tx -> b-to-a -> a-antenna -> a-rx -> -
  - a-tx -> a-echo -> a-antenna.in2
  - b-tx -> b-echo -> b-antenna.in2
  - a-tx -> a-rx.ref
  - b-tx -> b-rx.ref

expect:
  - {port: a-antenna.out, relative-to: b-to-a.out, power-db: {min: 17}}
  - {port: a-rx.out, payloads: b-data.out}
  - {port: b-rx.out, payloads: a-data.out}
  - {port: a-rx.out, field: cfo, mean: {min: 0.0129, max: 0.0131}}
  - {port: b-rx.out, field: cfo, mean: {min: -0.0131, max: -0.0129}}
  - {port: a-rx.out, field: snr_db, mean: {min: 9, max: 10.5}}
