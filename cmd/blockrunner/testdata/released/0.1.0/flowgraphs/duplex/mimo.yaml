version: 1
summary: Null-space projection, then RLS, on a 4 x 4 loop with multipath

# The loop has a direct path and two reflections 20 dB and 24 dB below it. Two
# streams each way leave no room to null all three, so rls-sic takes the rest.
variables:
  loop: loop-4x4.json

blocks:
  streams: {type: signal-source, signal: qpsk, width: 2, length: 100000}
  send: {type: nsp-filter, side: tx, channel: $loop}
  air: {type: channel, channel: $loop, snr-db: 70}
  listen: {type: nsp-filter, side: rx, channel: $loop}
  canceller: {type: rls-sic, refs: 2, antennas: 2}

connections:
  - streams -> send -> air -> listen -> canceller
  - streams -> canceller.ref
  - canceller -> $scratch/clean.cf32

expect:
  - {port: listen.out, relative-to: air.out, power-db: {max: -10}}
  - {port: canceller.out, count: 100000}
  - {port: canceller.out, from: 5000, power-db: {min: -70.1, max: -69.8}}
