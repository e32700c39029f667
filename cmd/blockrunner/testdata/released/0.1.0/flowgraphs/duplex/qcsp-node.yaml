version: 1
summary: Decode QCSP frames under the noise while the node's own transmitter is 40 dB above it

# The noise has unit power. Both receivers get the same frames and the same noise;
# only `receiver` also hears the node's own frames, which are of the same waveform.
variables:
  snr: -12
  frames: 10
  seed: 1

blocks:
  far-data: {type: frame-source, count: $frames, seed: $seed}
  far-tx: {type: qcsp-tx, sps: 4, gain-db: $snr, gap: 0.3}
  far-path: {type: channel, sps: 4, cfo: 0.002, delay: 5000.3, snr-db: 0, seed: $seed}

  # A chip has unit energy, so at 4 samples a chip this gain gives samples of unit power.
  own-data: {type: frame-source, count: 0, seed: 1000000}
  own-tx: {type: qcsp-tx, sps: 4, gain-db: 6.02, gap: 0}
  amplifier: {type: pa-model, backoff: 4, iq-gain: 0.5, iq-phase: 2}
  loop: {type: channel, taps: "0.9,0.35-0.2j,0,0.1j", delay: 700.4, gain-db: 39.5}

  antenna: add
  canceller: {type: rls-sic, order: 7}
  receiver: {type: qcsp-rx, sps: 4}
  half-duplex: {type: qcsp-rx, sps: 4}

connections:
  - far-data -> far-tx -> far-path -> antenna -> canceller -> receiver -> -
  - own-data -> own-tx -> amplifier -> loop -> antenna.in2
  - own-tx -> canceller.ref
  - far-path -> half-duplex -> $scratch/half-duplex.jsonl

expect:
  - {port: antenna.out, power-db: {min: 40, max: 41}}
  # What the canceller adds to the noise is what the receiver loses.
  - {port: canceller.out, from: 5000, relative-to: far-path.out, power-db: {min: -0.05, max: 0.1}}
  - {port: receiver.out, payloads: far-data.out}
  - {port: half-duplex.out, payloads: far-data.out}
