version: 1
summary: Two OFDM nodes send at once, each under its own echo

# The noise has unit power. Each node hears the other 2.4 us late, which puts its own
# symbol joins inside the other's symbols. Try --set cpnr=false --set algorithm=fe-fr.
variables:
  echo: 33
  snr: 25
  packets: 10
  algorithm: fe-tr
  cpnr: true

blocks:
  data1: {type: frame-source, bytes: 2393, count: $packets, seed: 1}
  tx1: {type: ofdm-tx, stagger: first, cpnr: $cpnr}
  echo1: {type: channel, taps: "0.8,0.4-0.3j,0.2j,-0.2,0.1", delay: 40.3, gain-db: $echo}
  path12: {type: channel, taps: "0.95,0,0.3j", delay: 96, cfo: 0.0005, gain-db: $snr, snr-db: 0, seed: 1}
  antenna1: add
  canceller1: {type: ofdm-sic, stagger: first, cpnr: $cpnr, algorithm: $algorithm}
  rx1: {type: ofdm-rx, stagger: second}

  data2: {type: frame-source, bytes: 2393, count: $packets, seed: 2}
  tx2: {type: ofdm-tx, stagger: second, cpnr: $cpnr}
  echo2: {type: channel, taps: "0.3j,0.85,-0.3,0.2-0.2j", delay: 25.6, gain-db: $echo}
  path21: {type: channel, taps: "0.95,0,0.3j", delay: 96, cfo: -0.0005, gain-db: $snr, snr-db: 0, seed: 2}
  antenna2: add
  canceller2: {type: ofdm-sic, stagger: second, cpnr: $cpnr, algorithm: $algorithm}
  rx2: {type: ofdm-rx, stagger: first}

  # Node 1's receiver again, with no canceller.
  deafened: {type: ofdm-rx, stagger: second}

connections:
  - data1 -> tx1 -> path12 -> antenna2 -> canceller2 -> rx2 -> $scratch/at-node-2.jsonl
  - data2 -> tx2 -> path21 -> antenna1 -> canceller1 -> rx1 -> $scratch/at-node-1.jsonl
  - tx1 -> echo1 -> antenna1.in2
  - tx2 -> echo2 -> antenna2.in2
  - tx1 -> canceller1.ref
  - tx2 -> canceller2.ref
  - antenna1 -> deafened -> $scratch/deafened.jsonl
  - rx1.stats -> -

expect:
  - {port: rx1.out, payloads: data2.out}
  - {port: rx2.out, payloads: data1.out}
  - {port: rx1.stats, field: evm_percent, max: {max: 5}}
  - {port: rx2.stats, field: evm_percent, max: {max: 5}}
  - {port: canceller1.stats, field: preamble_db, min: {min: 32}}
  - {port: deafened.out, count: 0}
