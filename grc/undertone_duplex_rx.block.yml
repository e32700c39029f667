# Generated from the block's declaration by `go generate ./...`. Do not edit.
id: undertone_duplex_rx
label: Undertone Duplex RX
category: '[Undertone]/Duplex'
flags: [python]
parameters:
  - id: id_
    label: Id
    dtype: int
    default: "0"
  - id: bytes
    label: Bytes
    dtype: int
    default: "16"
  - id: rate
    label: Rate
    dtype: real
    default: "0.5"
    hide: ${ 'part' if rate == 0.5 else 'none' }
  - id: sync
    label: Sync (symbols)
    dtype: int
    default: "48"
    hide: ${ 'part' if sync == 48 else 'none' }
  - id: pilots
    label: Pilots (symbols)
    dtype: int
    default: "4"
    hide: ${ 'part' if pilots == 4 else 'none' }
  - id: sps
    label: SPS (samples per symbol)
    dtype: int
    default: "2"
    hide: ${ 'part' if sps == 2 else 'none' }
  - id: receiver
    label: Receiver
    dtype: enum
    default: joint-semi-blind
    options: [blind, joint-blind, partial, semi-blind, joint-semi-blind]
    hide: ${ 'part' if receiver == 'joint-semi-blind' else 'none' }
  - id: method
    label: Method
    dtype: enum
    default: improved
    options: [improved, printed]
    hide: ${ 'part' if method == 'improved' else 'none' }
  - id: passes
    label: Passes
    dtype: raw
    default: ""
    hide: ${ 'part' if passes == None else 'none' }
  - id: iterations
    label: Iterations
    dtype: raw
    default: ""
    hide: ${ 'part' if iterations == None else 'none' }
  - id: share
    label: Share
    dtype: real
    default: "0.25"
    hide: ${ 'part' if share == 0.25 else 'none' }
  - id: attempts
    label: Attempts
    dtype: int
    default: "32"
    hide: ${ 'part' if attempts == 32 else 'none' }
  - id: taps
    label: Taps (symbols)
    dtype: int
    default: "8"
    hide: ${ 'part' if taps == 8 else 'none' }
  - id: max_cfo
    label: Max CFO (cycles/symbol)
    dtype: real
    default: "0.05"
    hide: ${ 'part' if max_cfo == 0.05 else 'none' }
  - id: echo_span
    label: Echo Span (symbols)
    dtype: int
    default: "16"
    hide: ${ 'part' if echo_span == 16 else 'none' }
  - id: echo_taps
    label: Echo Taps (symbols)
    dtype: int
    default: "3"
    hide: ${ 'part' if echo_taps == 3 else 'none' }
  - id: delay
    label: Delay (samples)
    dtype: raw
    default: ""
    hide: ${ 'part' if delay == None else 'none' }
  - id: max_delay
    label: Max Delay (samples)
    dtype: int
    default: "10000"
    hide: ${ 'part' if max_delay == 10000 else 'none' }
  - id: attach_in
    label: Endpoint of in
    category: Attach
    dtype: string
    default: ""
    hide: ${ 'part' if attach_in == '' else 'none' }
  - id: attach_ref
    label: Endpoint of ref
    category: Attach
    dtype: string
    default: ""
    hide: ${ 'part' if attach_ref == '' else 'none' }
  - id: attach_out
    label: Endpoint of out
    category: Attach
    dtype: string
    default: ""
    hide: ${ 'part' if attach_out == '' else 'none' }
  - id: on_full
    label: When Too Slow
    category: Ports
    dtype: enum
    default: block
    options: [block, drop]
    option_labels: [Hold back the source, Drop and count]
    hide: ${ 'part' if on_full == 'block' else 'none' }
inputs:
  - domain: stream
    label: in
    dtype: complex
  - domain: stream
    label: ref
    dtype: complex
outputs:
  - domain: message
    id: out
asserts:
  - ${ 0 <= id_ <= 65535 }
  - ${ 1 <= bytes <= 478 }
  - ${ 0.1 <= rate <= 0.85 }
  - ${ 32 <= sync <= 1024 }
  - ${ 0 <= pilots <= 1024 }
  - ${ 1 <= sps <= 256 }
  - ${ passes is None or 1 <= passes <= 256 }
  - ${ iterations is None or 1 <= iterations <= 100 }
  - ${ 0.01 <= share <= 1 }
  - ${ 1 <= attempts <= 256 }
  - ${ 1 <= taps <= 16 }
  - ${ 0 <= max_cfo <= 0.2 }
  - ${ 1 <= echo_span <= 128 }
  - ${ 0 <= echo_taps <= 16 }
  - ${ delay is None or -1048576 <= delay <= 1048576 }
  - ${ 0 <= max_delay <= 1048576 }
templates:
  imports: import undertone
  make: |-
    undertone.grc_block('${id}', 'duplex-rx', {
        'id': ${id_},
        'bytes': ${bytes},
        'rate': ${rate},
        'sync': ${sync},
        'pilots': ${pilots},
        'sps': ${sps},
        'receiver': '${receiver}',
        'method': '${method}',
        'passes': ${passes or None},
        'iterations': ${iterations or None},
        'share': ${share},
        'attempts': ${attempts},
        'taps': ${taps},
        'max-cfo': ${max_cfo},
        'echo-span': ${echo_span},
        'echo-taps': ${echo_taps},
        'delay': ${delay or None},
        'max-delay': ${max_delay},
    }, lengths={}, attach={'in': ${attach_in}, 'ref': ${attach_ref}, 'out': ${attach_out}}, on_full='${on_full}')
documentation: |-
  Receive the frames of duplex-tx from under the radio's own transmitter.

  It finds the delay of its own echo, and each frame's timing and carrier offset. Then it cancels, equalises and decodes, and the receivers with feedback go round again with what the decoder believes. It needs no gain setting and no noise level.

  The blind receivers take only timing and frequency from the sync word, and phase and delay from the code. The semi-blind ones train on the sync word and the pilots.

  The echo is taken as linear. Behind a distorting amplifier, put rls-sic --order 7 first.

  Ports (a message port carries PDUs):
  - in (complex): what was heard
  - ref (complex): what this radio sent
  - out (payload): frames that pass their CRC: payload, sample, snr_db, cfo and passes

  Parameters:
  - Id: the other end's number. From 0 to 65535.
  - Bytes: length of a payload; the largest fills a block of base graph 2. From 1 to 478.
  - Rate: code rate. From 0.1 to 0.85.
  - Sync (symbols): length of the sync word; rates under 0.4 need more, such as 96. From 32 to 1024.
  - Pilots (symbols): known symbols after the sync word. From 0 to 1024.
  - SPS (samples per symbol): 1 for bare symbols, or more for root-raised-cosine pulses. From 1 to 256.
  - Receiver: receiver: the joint ones and partial have feedback, and the semi-blind ones use the known symbols.
  - Method: form of the receiver: ours, or as the thesis prints it.
  - Passes: most passes with feedback; unset, 64, or 4 as printed. From 1 to 256.
  - Iterations: decoder iterations a pass; unset, 20 without feedback, and with it 40 over all passes, or 1 a pass as printed. From 1 to 100.
  - Share: share of the frame in partial feedback. From 0.01 to 1.
  - Attempts: most guesses at the phase and the delay; improved method only. From 1 to 256.
  - Taps (symbols): length of the wanted channel; a third lies before its strongest path. From 1 to 16.
  - Max CFO (cycles/symbol): largest carrier offset, either way. From 0 to 0.2.
  - Echo Span (symbols): length of the echo; a third lies before its strongest path. From 1 to 128.
  - Echo Taps (symbols): how much of it, at its strongest, each frame fits anew. From 0 to 16.
  - Delay (samples): how much later the echo comes in `in` than in ref; unset, it is searched for. From -1048576 to 1048576.
  - Max Delay (samples): how far the search goes, either way. From 0 to 1048576.

  This block runs `blockrunner duplex-rx` for you. To use one that is running elsewhere, give its endpoints on the Attach tab.
file_format: 1
