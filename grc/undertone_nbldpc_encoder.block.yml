# Generated from the block's declaration by `go generate ./...`. Do not edit.
id: undertone_nbldpc_encoder
label: Undertone NBLDPC Encoder
category: '[Undertone]/Coding'
flags: [python]
parameters:
  - id: profile
    label: Profile
    dtype: string
    default: n120
    options: [n120, n60, stem, passed]
  - id: matrix
    label: Matrix
    dtype: file_open
    default: ""
    hide: ${ 'part' if matrix == '' else 'none' }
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
inputs:
  - domain: message
    id: in
outputs:
  - domain: message
    id: out
templates:
  imports: import undertone
  make: |-
    undertone.grc_block('${id}', 'nbldpc-encoder', {
        'profile': ${profile},
        'matrix': ${matrix},
    }, lengths={}, attach={'in': ${attach_in}, 'out': ${attach_out}})
documentation: |-
  Encode payloads with a non-binary LDPC code.

  The code is a profile's, or any matrix over GF(4) to GF(256). A payload must have exactly the code's length: 45 bytes for n120, 15 for n60, stem and passed. Where the message does not fill whole bytes, the spare low bits of the last byte must be 0.

  The field symbols of a codeword holds one natural value to a byte. A payload's other fields, such as tx_time, go with it.

  Ports (a message port carries PDUs):
  - in (payload): the payloads
  - out (codeword): a codeword for each

  Parameters:
  - Profile: the waveform: a built-in profile, or the path of a profile file.
  - Matrix: a parity-check matrix file (KN, alist or UBS form) to use instead of the profile.

  This block runs `blockrunner nbldpc-encoder` for you. To use one that is running elsewhere, give its endpoints on the Attach tab.
file_format: 1
