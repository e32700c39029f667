# Generated from the block's declaration by `go generate ./...`. Do not edit.
id: undertone_frame_sink
label: Undertone Frame Sink
category: '[Undertone]/Stream'
flags: [python]
parameters:
  - id: path
    label: Path
    dtype: file_save
    default: '-'
  - id: format
    label: Format
    dtype: enum
    default: json
    options: [json, hex]
  - id: attach_in
    label: Endpoint of in
    category: Attach
    dtype: string
    default: ""
    hide: ${ 'part' if attach_in == '' else 'none' }
inputs:
  - domain: message
    id: in
templates:
  imports: import undertone
  make: |-
    undertone.grc_block('${id}', 'frame-sink', {
        'path': ${path},
        'format': '${format}',
    }, lengths={}, attach={'in': ${attach_in}})
documentation: |-
  Print or record frames, one to a line.

  JSON keeps every field of any kind of frame, with bytes as hex and complex numbers as [re, im]. Hex keeps only the payload. frame-source reads both.

  Ports (a message port carries PDUs):
  - in (frame): frames of any type

  Parameters:
  - Path: the file, or - for standard output.
  - Format: what a line holds.

  This block runs `blockrunner frame-sink` for you. To use one that is running elsewhere, give its endpoints on the Attach tab.
file_format: 1
