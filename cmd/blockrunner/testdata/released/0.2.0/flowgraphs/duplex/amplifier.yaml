version: 1
summary: The link under a distorting transmitter 50 dB above the noise, with rls-sic ahead of duplex-rx

# The far radio starts late, since rls-sic passes the echo until it has found it.
variables:
  snr: 10
  frames: 50

blocks:
  far-data: {type: frame-source, bytes: 16, count: $frames}
  far-tx: {type: duplex-tx, id: 2, sps: 4}
  far-path: {type: channel, sps: 4, delay: 20000.3, cfo: 0.002, gain-db: $snr, snr-db: 0}

  # At 4 samples a symbol this gain gives samples of unit power.
  own-data: {type: frame-source, bytes: 16, count: 0, seed: 1000000}
  own-tx: {type: duplex-tx, id: 1, sps: 4, gain-db: 6.02}
  amplifier: {type: pa-model, backoff: 4, iq-gain: 0.5, iq-phase: 2}
  echo: {type: channel, taps: "0.9,0.35-0.2j,0,0.1j", delay: 700.4, gain-db: 44}

  antenna: add
  canceller: {type: rls-sic, order: 7}
  receiver: {type: duplex-rx, id: 2, sps: 4}

connections:
  - far-data -> far-tx -> far-path -> antenna -> canceller -> receiver -> -
  - own-data -> own-tx -> amplifier -> echo -> antenna.in2
  - own-tx -> canceller.ref
  - own-tx -> receiver.ref

expect:
  - {port: receiver.out, payloads: far-data.out}
  - {port: receiver.out, field: snr_db, mean: {min: 9}}
