# Generated from the block's declaration by `go generate ./...`. Do not edit.
id: undertone_nbldpc_decoder
label: Undertone NBLDPC Decoder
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
  - id: algorithm
    label: Algorithm
    dtype: enum
    default: bp
    options: [bp, ems, minmax]
    hide: ${ 'part' if algorithm == 'bp' else 'none' }
  - id: iterations
    label: Iterations
    dtype: int
    default: "100"
    hide: ${ 'part' if iterations == 100 else 'none' }
  - id: patience
    label: Patience
    dtype: int
    default: "20"
    hide: ${ 'part' if patience == 20 else 'none' }
  - id: list_size
    label: List Size
    dtype: int
    default: "20"
    hide: ${ 'part' if list_size == 20 else 'none' }
  - id: ems_offset
    label: EMS Offset (nats)
    dtype: real
    default: "1"
    hide: ${ 'part' if ems_offset == 1 else 'none' }
  - id: min_confidence
    label: Min Confidence (nats)
    dtype: real
    default: "0"
    hide: ${ 'part' if min_confidence == 0 else 'none' }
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
  - id: attach_stats
    label: Endpoint of stats
    category: Attach
    dtype: string
    default: ""
    hide: ${ 'part' if attach_stats == '' else 'none' }
inputs:
  - domain: message
    id: in
outputs:
  - domain: message
    id: out
  - domain: message
    id: stats
    optional: true
asserts:
  - ${ 1 <= iterations <= 10000 }
  - ${ 0 <= patience <= 10000 }
  - ${ 2 <= list_size <= 256 }
  - ${ 0 <= ems_offset <= 100 }
  - ${ -1000000 <= min_confidence <= 1000000 }
templates:
  imports: import undertone
  make: |-
    undertone.grc_block('${id}', 'nbldpc-decoder', {
        'profile': ${profile},
        'matrix': ${matrix},
        'algorithm': '${algorithm}',
        'iterations': ${iterations},
        'patience': ${patience},
        'list-size': ${list_size},
        'ems-offset': ${ems_offset},
        'min-confidence': ${min_confidence},
    }, lengths={}, attach={'in': ${attach_in}, 'out': ${attach_out}, 'stats': ${attach_stats}})
documentation: |-
  Decode a non-binary LDPC code: likelihoods in, payloads out.

  It tries the hypotheses from wom-vnb-sync in turn, accepts a codeword by its likelihood, and drops repeats. A frame with only the field llr (or a PDU of floats) is decoded as it is, and any codeword is accepted. Give N*q log-likelihoods, by symbol and then by natural value, larger for likelier; or one log(p0/p1) per bit, top bit first.

  Ports (a message port carries PDUs):
  - in (likelihoods): hypotheses, or plain LLRs
  - out (payload): decoded frames
  - stats (stats): for each input, its id and whether it decoded, with running counts

  Parameters:
  - Profile: the waveform: a built-in profile, or the path of a profile file.
  - Matrix: a parity-check matrix file (KN, alist or UBS form) to use instead of the profile.
  - Algorithm: belief propagation, the thesis's extended min-sum, or Min-Max.
  - Iterations: most iterations for one hypothesis. From 1 to 10000.
  - Patience: iterations without progress after which BP gives up; 0 is never. From 0 to 10000.
  - List Size: values that an EMS message keeps. From 2 to 256.
  - EMS Offset (nats): how far below the end of its list EMS puts the other values. From 0 to 100.
  - Min Confidence (nats): least confidence of a frame that is reported. From -1000000 to 1000000.

  This block runs `blockrunner nbldpc-decoder` for you. To use one that is running elsewhere, give its endpoints on the Attach tab.
file_format: 1
