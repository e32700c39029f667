version: 1
summary: A 2 x 4 iterative link on block fading, under the receiver's own transmitter

# The node's own two antennas are 30 dB above the noise. `nulling` spends two of its
# four antennas on them; `subtracting` is given what they send, and keeps all four.
variables:
  snr: 6
  echo: 24
  frames: 100

blocks:
  far-data: {type: frame-source, bytes: 256, count: $frames}
  far-tx: {type: idd-tx, gap: 94}
  # A frame is 1106 items, so with its gap each one gets a channel of its own.
  far-path: {type: channel, width: 2, out-width: 4, fading: flat, fading-block: 1200, snr-db: $snr}

  own-data: {type: frame-source, bytes: 256, count: 0, seed: 1}
  own-tx: {type: idd-tx, seed: 1}
  loop: {type: channel, width: 2, out-width: 4, random-taps: 1, delay: 30, gain-db: $echo, seed: 1}

  antennas: {type: add, width: 4}
  subtracting: {type: idd-rx, ref-delay: 30}
  nulling: idd-rx
  one-pass: {type: idd-rx, iterations: 1}

connections:
  - far-data -> far-tx -> far-path -> antennas -> subtracting -> -
  - own-data -> own-tx -> loop -> antennas.in2
  - own-tx -> subtracting.ref
  - antennas -> nulling -> $scratch/nulling.jsonl
  - antennas -> one-pass -> $scratch/one-pass.jsonl

expect:
  - {port: antennas.out, relative-to: far-path.out, power-db: {min: 20}}
  - {port: subtracting.out, payloads: far-data.out}
  - {port: subtracting.stats, field: cancellation_db, mean: {min: 20}}
  - {port: nulling.out, payloads: far-data.out, at-least: 85}
  - {port: one-pass.out, count: {max: 80}}
