# Generated from the block's declaration by `go generate ./...`. Do not edit.
id: undertone_ofdm_sic
label: Undertone OFDM SIC
category: '[Undertone]/OFDM'
flags: [python]
parameters:
  - id: algorithm
    label: Algorithm
    dtype: enum
    default: fe-tr
    options: [te-tr, te-fr, fe-tr, fe-fr]
  - id: cpnr
    label: CPNR
    dtype: bool
    default: "True"
    options: ["True", "False"]
    option_labels: ["Yes", "No"]
  - id: data_symbols
    label: Data Symbols
    dtype: int
    default: "100"
    hide: ${ 'part' if data_symbols == 100 else 'none' }
  - id: stagger
    label: Stagger
    dtype: enum
    default: none
    options: [none, first, second]
    hide: ${ 'part' if stagger == 'none' else 'none' }
  - id: max_delay
    label: Max Delay (samples)
    dtype: int
    default: "4096"
    hide: ${ 'part' if max_delay == 4096 else 'none' }
  - id: precursor
    label: Precursor
    dtype: int
    default: "5"
    hide: ${ 'part' if precursor == 5 else 'none' }
  - id: fixed_point
    label: Fixed Point
    dtype: bool
    default: "False"
    options: ["True", "False"]
    option_labels: ["Yes", "No"]
    hide: ${ 'part' if fixed_point == False else 'none' }
  - id: correct_cfo
    label: Correct CFO
    dtype: bool
    default: "False"
    options: ["True", "False"]
    option_labels: ["Yes", "No"]
    hide: ${ 'part' if correct_cfo == False else 'none' }
  - id: attach_in
    label: Endpoint of in
    category: Attach
    dtype: string
    default: ""
    hide: ${ 'part' if attach_in == '' else 'none' }
  - id: attach_ref
    label: Endpoint of ref
    category: Attach
    dtype: string
    default: ""
    hide: ${ 'part' if attach_ref == '' else 'none' }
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
  - domain: stream
    label: ref
    dtype: complex
outputs:
  - domain: stream
    label: out
    dtype: complex
  - domain: message
    id: stats
    optional: true
asserts:
  - ${ 1 <= data_symbols <= 4096 }
  - ${ 0 <= max_delay <= 262144 }
  - ${ 0 <= precursor <= 15 }
templates:
  imports: import undertone
  make: |-
    undertone.grc_block('${id}', 'ofdm-sic', {
        'algorithm': '${algorithm}',
        'cpnr': ${cpnr},
        'data-symbols': ${data_symbols},
        'stagger': '${stagger}',
        'max-delay': ${max_delay},
        'precursor': ${precursor},
        'fixed-point': ${fixed_point},
        'correct-cfo': ${correct_cfo},
    }, lengths={}, attach={'in': ${attach_in}, 'ref': ${attach_ref}, 'out': ${attach_out}, 'stats': ${attach_stats}}, on_full='${on_full}')
documentation: |-
  Cancel the radio's own OFDM packets in what it receives.

  It finds each packet in ref and its echo in in, estimates the channel from the long training, and subtracts the echo. The training must be heard alone: in a two-way link, stagger the two transmitters, and give this block the stagger of its own node.

  One item comes out for each that goes in, about a packet and twice max-delay later. Samples between packets pass unchanged. So do packets that are cut, have no echo or would only get louder; those are counted.

  A packet's statistics are sample, delay, input_db, output_db and three ratios of input to output: cancellation_db over the packet, occupied_db on its occupied carriers alone, and preamble_db over the short training, where the other node is silent.

  Ports (a message port carries PDUs):
  - in (complex): what was heard
  - ref (complex): what was sent: from ofdm-tx, or through nonlinear-reference
  - out (complex): what was heard, without the echo
  - stats (stats): a frame for each packet that is cancelled

  Parameters:
  - Algorithm: estimation (e) and reconstruction (r), each in time (t) or in frequency (f); fe-tr cancels the deepest.
  - CPNR: cyclic-prefix noise reduction; set it as in the transmitter.
  - Data Symbols: OFDM symbols after the preamble, as the transmitter sends them. From 1 to 4096.
  - Stagger: the transmitter's turn in a two-way link, where each preamble is sent while the other node is silent.
  - Max Delay (samples): how far the search for the delay between the two inputs goes, either way. From 0 to 262144.
  - Precursor: how many of the 16 taps that te fits, and that fr with cpnr gets exact, lie before the strongest path. From 0 to 15.
  - Fixed Point: run fe-tr in integers, with the word lengths of Ayar's FPGA and a 12-bit converter.
  - Correct CFO: follow a carrier offset of the echo, where transmitter and receiver share no oscillator.

  This block runs `blockrunner ofdm-sic` for you. To use one that is running elsewhere, give its endpoints on the Attach tab.
file_format: 1
