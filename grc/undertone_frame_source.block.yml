# Generated from the block's declaration by `go generate ./...`. Do not edit.
id: undertone_frame_source
label: Undertone Frame Source
category: '[Undertone]/Stream'
flags: [python]
parameters:
  - id: payloads
    label: Payloads
    dtype: string
    default: ""
    hide: ${ 'part' if payloads == '' else 'none' }
  - id: path
    label: Path
    dtype: file_open
    default: ""
    hide: ${ 'part' if path == '' else 'none' }
  - id: bytes
    label: Bytes
    dtype: raw
    default: ""
    hide: ${ 'part' if bytes == None else 'none' }
  - id: profile
    label: Profile
    dtype: string
    default: n120
    options: [n120, n60, stem, passed]
    hide: ${ 'part' if profile == 'n120' else 'none' }
  - id: seed
    label: Seed
    dtype: int
    default: "0"
    hide: ${ 'part' if seed == 0 else 'none' }
  - id: count
    label: Count
    dtype: raw
    default: ""
    hide: ${ 'part' if count == None else 'none' }
  - id: interval
    label: Interval (s)
    dtype: real
    default: "0"
    hide: ${ 'part' if interval == 0 else 'none' }
  - id: attach_out
    label: Endpoint of out
    category: Attach
    dtype: string
    default: ""
    hide: ${ 'part' if attach_out == '' else 'none' }
outputs:
  - domain: message
    id: out
asserts:
  - ${ bytes is None or 1 <= bytes <= 1048576 }
  - ${ count is None or 0 <= count <= 1e+15 }
  - ${ 0 <= interval <= 10000000 }
templates:
  imports: import undertone
  make: |-
    undertone.grc_block('${id}', 'frame-source', {
        'payloads': ${payloads},
        'path': ${path},
        'bytes': ${bytes or None},
        'profile': ${profile},
        'seed': ${seed},
        'count': ${count or None},
        'interval': ${interval},
    }, lengths={}, attach={'out': ${attach_out}})
documentation: |-
  Send payloads from a list or a file, or seeded random ones.

  With neither payloads nor a path, the payloads are random. A file has a payload in hex on each line, or a JSON object with the field payload, whose other fields travel with it. Blank lines and comments (#) are skipped.

  A count larger than the list or the file repeats it.

  Ports (a message port carries PDUs):
  - out (payload): the payloads

  Parameters:
  - Payloads: payloads in hex, between commas.
  - Path: a file of payloads, or - for standard input.
  - Bytes: length of a random payload; unset, what the profile carries. From 1 to 1048576.
  - Profile: the waveform: a built-in profile, or the path of a profile file.
  - Seed: the same seed gives the same output.
  - Count: frames to send; 0 never ends; unset, all that are given, or 10 random ones. From 0 to 1e+15.
  - Interval (s): time from one frame to the next. From 0 to 10000000.

  This block runs `blockrunner frame-source` for you. To use one that is running elsewhere, give its endpoints on the Attach tab.
file_format: 1
