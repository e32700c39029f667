version: 1
summary: Alamouti's code over fading, and four streams along a channel's singular vectors

blocks:
  symbols: {type: signal-source, signal: qpsk, length: 20000}
  encoder: {type: mimo-detector, scheme: alamouti, side: tx}
  fading: {type: channel, width: 2, out-width: 2, fading: flat, fading-block: 100, estimate-tags: true, snr-db: 25}
  decoder: {type: mimo-detector, scheme: alamouti, method: ml, tx-antennas: 2, rx-antennas: 2, estimate-tags: true, snr-db: 25}

  streams: {type: signal-source, signal: 16qam, width: 4, length: 20000}
  precoder: {type: mimo-detector, scheme: svd, side: tx, channel: first-hop.json}
  air: {type: channel, channel: first-hop.json, snr-db: 40}
  detector: {type: mimo-detector, scheme: svd, modulation: 16qam, channel: first-hop.json, snr-db: 40}

connections:
  - symbols -> encoder -> fading -> decoder -> $scratch/symbols.cf32
  - streams -> precoder -> air -> detector -> $scratch/streams.cf32
  - detector.llr -> $scratch/llr.f32

expect:
  - {port: decoder.out, equals: symbols.out, tolerance: 1e-6}
  - {port: detector.out, equals: streams.out, tolerance: 0.3}
  - {block: detector, counts: {llr: 20000}}
