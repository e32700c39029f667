# Generated from the block's declaration by `go generate ./...`. Do not edit.
id: undertone_soft_demapper
label: Undertone Soft Demapper
category: '[Undertone]/Coding'
flags: [python]
parameters:
  - id: modulation
    label: Modulation
    dtype: enum
    default: qpsk
    options: [bpsk, qpsk, 16qam, 64qam, 256qam]
  - id: coded_bits
    label: Coded Bits
    dtype: int
    default: ""
  - id: snr_db
    label: SNR (dB)
    dtype: raw
    default: ""
    hide: ${ 'part' if snr_db == None else 'none' }
  - id: positive_bit
    label: Positive Bit
    dtype: int
    default: "0"
    hide: ${ 'part' if positive_bit == 0 else 'none' }
  - id: attach_in
    label: Endpoint of in
    category: Attach
    dtype: string
    default: ""
    hide: ${ 'part' if attach_in == '' else 'none' }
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
outputs:
  - domain: message
    id: out
asserts:
  - ${ 1 <= coded_bits <= 1048576 }
  - ${ snr_db is None or -100 <= snr_db <= 200 }
  - ${ 0 <= positive_bit <= 1 }
templates:
  imports: import undertone
  make: |-
    undertone.grc_block('${id}', 'soft-demapper', {
        'modulation': '${modulation}',
        'coded-bits': ${coded_bits or None},
        'snr-db': ${snr_db or None},
        'positive-bit': ${positive_bit},
    }, lengths={}, attach={'in': ${attach_in}, 'out': ${attach_out}}, on_full='${on_full}')
documentation: |-
  Turn BPSK, QPSK or QAM symbols into frames of LLRs.

  It undoes symbol-mapper, for symbols that are already synchronised and have a gain of 1. The LLRs are exact for white noise. A sample that is not finite gives LLRs of 0.

  Frames follow each other from the start of the stream, and the tag packet_len starts one afresh. Symbols that make no whole frame, as around a gap, are counted as skipped. A frame has the fields sample, where it starts, and snr_db.

  Ports (a message port carries PDUs):
  - in (complex): a sample for each symbol
  - out (likelihoods): an LLR for each bit of a frame

  Parameters:
  - Modulation: the constellation.
  - Coded Bits: length of a frame. From 1 to 1048576.
  - SNR (dB): SNR per symbol; unset, measured in each frame. From -100 to 200.
  - Positive Bit: the bit that a positive LLR favours: 1 for GNU Radio's soft bits. From 0 to 1.

  This block runs `blockrunner soft-demapper` for you. To use one that is running elsewhere, give its endpoints on the Attach tab.
file_format: 1
