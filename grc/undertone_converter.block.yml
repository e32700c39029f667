# Generated from the block's declaration by `go generate ./...`. Do not edit.
id: undertone_converter
label: Undertone Converter
category: '[Undertone]/Duplex'
flags: [python]
parameters:
  - id: direction
    label: Direction
    dtype: enum
    default: adc
    options: [adc, dac]
  - id: architecture
    label: Architecture
    dtype: enum
    default: mid-rise
    options: [sigma-delta, mid-rise, pipeline, sar]
  - id: bits
    label: Bits
    dtype: int
    default: "12"
    hide: ${ 'part' if bits == 12 else 'none' }
  - id: oversampling
    label: Oversampling
    dtype: int
    default: "4"
    hide: ${ 'part' if oversampling == 4 else 'none' }
  - id: full_scale
    label: Full Scale
    dtype: raw
    default: ""
    hide: ${ 'part' if full_scale == None else 'none' }
  - id: order
    label: Order
    dtype: int
    default: "2"
    hide: ${ 'part' if order == 2 else 'none' }
  - id: mismatch
    label: Mismatch
    dtype: real
    default: "0.0001"
    hide: ${ 'part' if mismatch == 0.0001 else 'none' }
  - id: seed
    label: Seed
    dtype: int
    default: "1"
    hide: ${ 'part' if seed == 1 else 'none' }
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
  - domain: stream
    label: out
    dtype: complex
asserts:
  - ${ 1 <= bits <= 20 }
  - ${ 1 <= oversampling <= 256 }
  - ${ full_scale is None or 1e-12 <= full_scale <= 1000000000000 }
  - ${ 1 <= order <= 2 }
  - ${ 0 <= mismatch <= 0.1 }
templates:
  imports: import undertone
  make: |-
    undertone.grc_block('${id}', 'converter', {
        'direction': '${direction}',
        'architecture': '${architecture}',
        'bits': ${bits},
        'oversampling': ${oversampling},
        'full-scale': ${full_scale or None},
        'order': ${order},
        'mismatch': ${mismatch},
        'seed': ${seed},
    }, lengths={}, attach={'in': ${attach_in}, 'out': ${attach_out}}, on_full='${on_full}')
documentation: |-
  Quantise a signal as a DAC or an ADC does.

  I and Q are each interpolated by the oversampling, quantised, filtered back to the input's band and decimated. One item comes out for each that goes in, at the same offset and in the same units. The output waits for blocks of 256 items.

  mid-rise has evenly spaced levels. sigma-delta shapes their error out of the band. pipeline has stages of 1.5 bits, and sar searches bit by bit: both are ADCs, and differ from mid-rise by the mismatch of their parts.

  Unless full-scale is set, a DAC spans +-1, and an ADC has a gain control that loads it as is best for a Gaussian signal.

  Ports (a message port carries PDUs):
  - in (complex): the exact samples
  - out (complex): the samples with the converter's error

  Parameters:
  - Direction: a receiver's converter, or a transmitter's.
  - Architecture: the kind of quantiser.
  - Bits: the quantiser's resolution. From 1 to 20.
  - Oversampling: the quantiser's rate over the stream's. From 1 to 256.
  - Full Scale: limit of I and of Q; unset, 1 for a DAC and automatic for an ADC. From 1e-12 to 1000000000000.
  - Order: order of the sigma-delta loop. From 1 to 2.
  - Mismatch: relative deviation of a pipeline's gains, or of a SAR's largest capacitor. From 0 to 0.1.
  - Seed: picks the mismatch.

  This block runs `blockrunner converter` for you. To use one that is running elsewhere, give its endpoints on the Attach tab.
file_format: 1
