version: 1
summary: This release's profiles still make the chips that it made
blocks:
  n120-source: {type: frame-source, payloads: '25262728292a2b2c2d2e2f303132333435363738393a3b3c3d3e3f404142434445464748494a4b4c4d4e4f5051'}
  n120: {type: qcsp-tx, profile: profiles/n120.yaml, sps: 1, gap: 0}
  n60-source: {type: frame-source, payloads: '25262728292a2b2c2d2e2f30313233'}
  n60: {type: qcsp-tx, profile: profiles/n60.yaml, sps: 1, gap: 0}
  stem-source: {type: frame-source, payloads: '25262728292a2b2c2d2e2f30313233'}
  stem: {type: qcsp-tx, profile: profiles/stem.yaml, sps: 1, gap: 0}
  passed-source: {type: frame-source, payloads: '25262728292a2b2c2d2e2f30313233'}
  passed: {type: qcsp-tx, profile: profiles/passed.yaml, sps: 1, gap: 0}
  crc-source: {type: frame-source, payloads: '25262728292a2b2c2d2e2f3031'}
  crc: {type: qcsp-tx, profile: profiles/crc.yaml, sps: 1, gap: 0}
connections:
  - n120-source -> n120
  - n60-source -> n60
  - stem-source -> stem
  - passed-source -> passed
  - crc-source -> crc
expect:
  - {port: n120, equals: profiles/n120.ci8, tolerance: 0.01}
  - {port: n60, equals: profiles/n60.ci8, tolerance: 0.01}
  - {port: stem, equals: profiles/stem.ci8, tolerance: 0.01}
  - {port: passed, equals: profiles/passed.ci8, tolerance: 0.01}
  - {port: crc, equals: profiles/crc.ci8, tolerance: 0.01}
