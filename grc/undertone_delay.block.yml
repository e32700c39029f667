# Generated from the block's declaration by `go generate ./...`. Do not edit.
id: undertone_delay
label: Undertone Delay
category: '[Undertone]/Stream'
flags: [python]
parameters:
  - id: items
    label: Items
    dtype: int
    default: "1024"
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
outputs:
  - domain: stream
    label: out
    dtype: complex
    vlen: ${ width }
asserts:
  - ${ 0 <= items <= 1048576 }
  - ${ 1 <= width <= 1024 }
templates:
  imports: import undertone
  make: |-
    undertone.grc_block('${id}', 'delay', {
        'items': ${items},
        'width': ${width},
    }, lengths={}, attach={'in': ${attach_in}, 'out': ${attach_out}}, on_full='${on_full}')
documentation: |-
  Delay a stream by whole items, which lets it close a loop.

  It sends that many zeros before it reads anything, and then its input. A longer delay makes a loop faster, since more items travel round it at once.

  Ports (a message port carries PDUs):
  - in (complex): the stream
  - out (complex): zeros, and then the stream

  Parameters:
  - Items: the delay. From 0 to 1048576.
  - Width: samples in one item, such as one per antenna. From 1 to 1024.

  This block runs `blockrunner delay` for you. To use one that is running elsewhere, give its endpoints on the Attach tab.
file_format: 1
