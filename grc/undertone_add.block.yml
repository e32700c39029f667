# Generated from the block's declaration by `go generate ./...`. Do not edit.
id: undertone_add
label: Undertone Add
category: '[Undertone]/Stream'
flags: [python]
parameters:
  - id: inputs
    label: Inputs
    dtype: int
    default: "2"
  - id: width
    label: Width
    dtype: int
    default: "1"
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
    vlen: ${ width }
    multiplicity: ${ inputs }
outputs:
  - domain: stream
    label: out
    dtype: complex
    vlen: ${ width }
asserts:
  - ${ 1 <= inputs <= 16 }
  - ${ 1 <= width <= 1024 }
templates:
  imports: import undertone
  make: |-
    undertone.grc_block('${id}', 'add', {
        'inputs': ${inputs},
        'width': ${width},
    }, lengths={}, attach={'in': ${attach_in}, 'out': ${attach_out}}, on_full='${on_full}')
documentation: |-
  Add several streams, item by item.

  The inputs are aligned by their offsets. The first one sets the length, and its tags pass through; where another has no items, it counts as zero.

  Ports (a message port carries PDUs):
  - in (complex): the terms: in, in2, in3 and so on
  - out (complex): their sum

  Parameters:
  - Inputs: number of inputs. From 1 to 16.
  - Width: samples in one item, such as one per antenna. From 1 to 1024.

  This block runs `blockrunner add` for you. To use one that is running elsewhere, give its endpoints on the Attach tab.
file_format: 1
