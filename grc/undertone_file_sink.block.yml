# Generated from the block's declaration by `go generate ./...`. Do not edit.
id: undertone_file_sink
label: Undertone File Sink
category: '[Undertone]/Stream'
flags: [python]
parameters:
  - id: path
    label: Path
    dtype: file_save
    default: ""
  - id: format
    label: Format
    dtype: string
    default: ""
    hide: ${ 'part' if format == '' else 'none' }
  - id: width
    label: Width
    dtype: int
    default: "1"
    hide: ${ 'part' if width == 1 else 'none' }
  - id: rate
    label: Rate (items/s)
    dtype: real
    default: "0"
    hide: ${ 'part' if rate == 0 else 'none' }
  - id: attach_in
    label: Endpoint of in
    category: Attach
    dtype: string
    default: ""
    hide: ${ 'part' if attach_in == '' else 'none' }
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
asserts:
  - ${ len(path) > 0 }
  - ${ 1 <= width <= 1024 }
  - ${ 0 <= rate <= 1000000000000 }
templates:
  imports: import undertone
  make: |-
    undertone.grc_block('${id}', 'file-sink', {
        'path': ${path},
        'format': ${format},
        'width': ${width},
        'rate': ${rate},
    }, lengths={}, attach={'in': ${attach_in}}, on_full='${on_full}')
documentation: |-
  Record a stream as a capture.

  The name gives the kind of file: .sigmf-data or .sigmf-meta for a SigMF pair, .sigmf, .wav, .npy, or else raw samples, which .gz compresses. Integer formats hold -1 to 1; samples beyond are clipped and counted. A file that exists is replaced only when the recording ends well, which includes Ctrl-C.

  Ports (a message port carries PDUs):
  - in (complex): the samples

  Parameters:
  - Path: the capture, or - for standard output.
  - Format: cf32, ci16, ci8, cu8, ri8, or any SigMF datatype; unset, what the content or the name says, or else cf32.
  - Width: samples in one item, such as one per antenna. From 1 to 1024.
  - Rate (items/s): sample rate for SigMF and WAV; 0 takes the rx_rate tag's. From 0 to 1000000000000.

  This block runs `blockrunner file-sink` for you. To use one that is running elsewhere, give its endpoints on the Attach tab.
file_format: 1
