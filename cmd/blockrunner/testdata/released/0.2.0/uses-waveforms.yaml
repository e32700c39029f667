version: 1
summary: A profile that this release designed, and its full-duplex waveforms, still make the samples that it made
blocks:
  short: {type: frame-source, payloads: c0ffee01}
  qcsp: {type: qcsp-tx, profile: designed.yaml, sps: 1, gap: 0}
  source: {type: frame-source, payloads: '000102030405060708090a0b0c0d0e0f'}
  duplex: {type: duplex-tx, gain-db: -6}
  ofdm: {type: ofdm-tx, data-symbols: 2, gain-db: -14}
  idd: {type: idd-tx, bytes: 16, gain-db: -6}
connections:
  - short -> qcsp
  - source -> duplex
  - source -> ofdm
  - source -> idd
expect:
  - {port: qcsp, equals: designed.ci8, tolerance: 0.01}
  - {port: duplex, equals: duplex.ci16, tolerance: 0.001}
  - {port: ofdm, equals: ofdm.ci16, tolerance: 0.001}
  - {port: idd, equals: idd.ci16, tolerance: 0.001}
