# Generated from the block's declaration by `go generate ./...`. Do not edit.
id: undertone_file_source
label: Undertone File Source
category: '[Undertone]/Stream'
flags: [python]
parameters:
  - id: path
    label: Path
    dtype: file_open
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
  - id: paced
    label: Paced
    dtype: bool
    default: "False"
    options: ["True", "False"]
    option_labels: ["Yes", "No"]
    hide: ${ 'part' if paced == False else 'none' }
  - id: repeat
    label: Repeat
    dtype: bool
    default: "False"
    options: ["True", "False"]
    option_labels: ["Yes", "No"]
    hide: ${ 'part' if repeat == False else 'none' }
  - id: length
    label: Length (items)
    dtype: int
    default: "0"
    hide: ${ 'part' if length == 0 else 'none' }
  - id: attach_out
    label: Endpoint of out
    category: Attach
    dtype: string
    default: ""
    hide: ${ 'part' if attach_out == '' else 'none' }
outputs:
  - domain: stream
    label: out
    dtype: complex
    vlen: ${ width }
asserts:
  - ${ len(path) > 0 }
  - ${ 1 <= width <= 1024 }
  - ${ 0 <= rate <= 1000000000000 }
  - ${ 0 <= length <= 1e+15 }
templates:
  imports: import undertone
  make: |-
    undertone.grc_block('${id}', 'file-source', {
        'path': ${path},
        'format': ${format},
        'width': ${width},
        'rate': ${rate},
        'paced': ${paced},
        'repeat': ${repeat},
        'length': ${length},
    }, lengths={}, attach={'out': ${attach_out}})
documentation: |-
  Play a capture, at full speed or in real time.

  It reads raw samples, SigMF, WAV, NumPy's .npy and GNU Radio's File Meta Sink, with or without gzip. Where the rate and the frequency are known, the first item carries them as the tags rx_rate and rx_freq. NAME#1 is the second channel of NAME.

  Ports (a message port carries PDUs):
  - out (complex): the samples

  Parameters:
  - Path: the capture, or - for standard input.
  - Format: cf32, ci16, ci8, cu8, ri8, or any SigMF datatype; unset, what the content or the name says, or else cf32.
  - Width: samples in one item, such as one per antenna. From 1 to 1024.
  - Rate (items/s): sample rate; 0 takes the capture's. From 0 to 1000000000000.
  - Paced: send in real time, at the rate, and not at full speed.
  - Repeat: start again at the end.
  - Length (items): stop after this many; 0 sets no limit. From 0 to 1e+15.

  This block runs `blockrunner file-source` for you. To use one that is running elsewhere, give its endpoints on the Attach tab.
file_format: 1
