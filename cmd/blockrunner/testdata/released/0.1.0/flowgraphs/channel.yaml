version: 1
summary: QPSK through a noisy channel, checked against the power that it must have

variables:
  snr: 0

blocks:
  source: {type: signal-source, signal: qpsk, sps: 4, length: 400000}
  channel: {snr-db: $snr, sps: 4, cfo: 0.01, delay: 1000, seed: 1}

connections:
  - source -> channel

expect:
  - {port: channel.out, count: 401000}
  - {port: channel.out, to: 1000, power-db: {min: -0.5, max: 0.5}}     # noise alone
  - {port: channel.out, from: 1000, power-db: {min: 2.96, max: 3.06}}  # and as much signal
