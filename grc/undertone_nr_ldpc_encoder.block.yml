# Generated from the block's declaration by `go generate ./...`. Do not edit.
id: undertone_nr_ldpc_encoder
label: Undertone NR LDPC Encoder
category: '[Undertone]/Coding'
flags: [python]
parameters:
  - id: message_bits
    label: Message Bits
    dtype: int
    default: "128"
  - id: coded_bits
    label: Coded Bits
    dtype: raw
    default: ""
    hide: ${ 'part' if coded_bits == None else 'none' }
  - id: unpacked
    label: Unpacked
    dtype: bool
    default: "False"
    options: ["True", "False"]
    option_labels: ["Yes", "No"]
    hide: ${ 'part' if unpacked == False else 'none' }
  - id: crc
    label: CRC
    dtype: enum
    default: none
    options: [none, crc-6, crc-8, crc-11, crc-16, crc-24a, crc-24b, crc-24c]
    hide: ${ 'part' if crc == 'none' else 'none' }
  - id: base_graph
    label: Base Graph
    dtype: raw
    default: ""
    hide: ${ 'part' if base_graph == None else 'none' }
  - id: lifting_size
    label: Lifting Size
    dtype: raw
    default: ""
    hide: ${ 'part' if lifting_size == None else 'none' }
  - id: bits_per_symbol
    label: Bits Per Symbol
    dtype: int
    default: "1"
    options: ["1", "2", "4", "6", "8", "10"]
    hide: ${ 'part' if bits_per_symbol == 1 else 'none' }
  - id: redundancy_version
    label: Redundancy Version
    dtype: int
    default: "0"
    hide: ${ 'part' if redundancy_version == 0 else 'none' }
  - id: buffer_bits
    label: Buffer Bits
    dtype: raw
    default: ""
    hide: ${ 'part' if buffer_bits == None else 'none' }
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
asserts:
  - ${ coded_bits is None or 1 <= coded_bits <= 1048576 }
  - ${ base_graph is None or 1 <= base_graph <= 2 }
  - ${ 0 <= redundancy_version <= 3 }
templates:
  imports: import undertone
  make: |-
    undertone.grc_block('${id}', 'nr-ldpc-encoder', {
        'message-bits': ${message_bits},
        'coded-bits': ${coded_bits or None},
        'unpacked': ${unpacked},
        'crc': '${crc}',
        'base-graph': ${base_graph or None},
        'lifting-size': ${lifting_size or None},
        'bits-per-symbol': ${bits_per_symbol},
        'redundancy-version': ${redundancy_version},
        'buffer-bits': ${buffer_bits or None},
    }, lengths={}, attach={'in': ${attach_in}, 'out': ${attach_out}})
documentation: |-
  Encode payloads with the LDPC code of 5G.

  A frame is one code block of 3GPP TS 38.212, with rate matching and interleaving. The base graph and the lifting size follow the standard's rules unless they are set.

  A payload holds exactly message-bits, top bit first, with any spare low bits 0; or, with unpacked, a bit in each byte. The field symbols of a codeword holds a bit in each byte, as GNU Radio's FEC blocks do. A payload's other fields go with it.

  Ports (a message port carries PDUs):
  - in (payload): the payloads
  - out (codeword): the coded bits of each

  Parameters:
  - Message Bits: length of a message, without its CRC: 1 to 8448, less the CRC.
  - Coded Bits: length of a frame after rate matching; unset, the whole circular buffer. From 1 to 1048576.
  - Unpacked: a payload has one bit in each byte.
  - CRC: the 3GPP check that follows the message.
  - Base Graph: unset, chosen by the length and the rate. From 1 to 2.
  - Lifting Size: Z, one of the standard's 51 from 2 to 384; unset, the standard's choice.
  - Bits Per Symbol: the interleaver's Qm: 2 for QPSK, 4 for 16-QAM and so on; 1 keeps the order.
  - Redundancy Version: where in the circular buffer the coded bits start. From 0 to 3.
  - Buffer Bits: Ncb, for limited-buffer rate matching; unset, no limit.

  This block runs `blockrunner nr-ldpc-encoder` for you. To use one that is running elsewhere, give its endpoints on the Attach tab.
file_format: 1
