# Decode your own recording with
#   blockrunner run replay --set capture=field.cs16 --set profile=stem --set sps=4
version: 1
summary: Decode a capture, or one that it makes itself, through a process for each stage

variables:
  capture: $scratch/air.sigmf-meta
  format:      # unset: what SigMF or the name says, or else cf32
  profile: n120
  sps: 8       # samples per chip

prepare:
  - unless-set: capture
    blocks:
      source: {type: frame-source, profile: $profile, count: 10}
      tx: {type: qcsp-tx, profile: $profile, sps: $sps}
      channel: {snr-db: -10, sps: $sps, cfo: -0.005, rx-gain-db: -30}
    connections:
      - source -> $scratch/sent.jsonl
      - source -> tx -> channel
      - {from: channel, to: $scratch/air.sigmf-meta, format: ci16}

blocks:
  player: {type: file-source, path: $capture, format: $format}
  detector: {type: qcsp-detector, profile: $profile, sps: $sps}
  sync: {type: wom-vnb-sync, profile: $profile}
  decoder: {type: nbldpc-decoder, profile: $profile}
  sink: frame-sink

connections:
  - player -> detector -> sync -> decoder -> sink

expect:
  - {port: decoder.out, payloads: $scratch/sent.jsonl}
  - {port: decoder.out, field: snr_db, mean: {min: -10.7, max: -9.3}}
