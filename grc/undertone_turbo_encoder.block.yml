# Generated from the block's declaration by `go generate ./...`. Do not edit.
id: undertone_turbo_encoder
label: Undertone Turbo Encoder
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
    default: crc-24a
    options: [none, crc-6, crc-8, crc-11, crc-16, crc-24a, crc-24b, crc-24c]
    hide: ${ 'part' if crc == 'crc-24a' else 'none' }
  - id: block_bits
    label: Block Bits
    dtype: raw
    default: ""
    hide: ${ 'part' if block_bits == None else 'none' }
  - id: redundancy_version
    label: Redundancy Version
    dtype: int
    default: "0"
    hide: ${ 'part' if redundancy_version == 0 else 'none' }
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
  - ${ 0 <= redundancy_version <= 3 }
templates:
  imports: import undertone
  make: |-
    undertone.grc_block('${id}', 'turbo-encoder', {
        'message-bits': ${message_bits},
        'coded-bits': ${coded_bits or None},
        'unpacked': ${unpacked},
        'crc': '${crc}',
        'block-bits': ${block_bits or None},
        'redundancy-version': ${redundancy_version},
    }, lengths={}, attach={'in': ${attach_in}, 'out': ${attach_out}})
documentation: |-
  Encode payloads with the turbo code of LTE.

  A frame is one code block of 3GPP TS 36.212. Fillers bring the message and its CRC up to a size of the interleaver. Without coded-bits there is no rate matching: the three streams are sent a bit of each in turn, 3K+12 bits less two for each filler.

  A payload holds exactly message-bits, top bit first, with any spare low bits 0; or, with unpacked, a bit in each byte. The field symbols of a codeword holds a bit in each byte, as GNU Radio's FEC blocks do. A payload's other fields go with it.

  Ports (a message port carries PDUs):
  - in (payload): the payloads
  - out (codeword): the coded bits of each

  Parameters:
  - Message Bits: length of a message, without its CRC: 1 to 6144, less the CRC.
  - Coded Bits: length of a frame after rate matching; unset, no rate matching. From 1 to 1048576.
  - Unpacked: a payload has one bit in each byte.
  - CRC: the 3GPP check that follows the message.
  - Block Bits: K, one of the interleaver's 188 sizes from 40 to 6144; unset, the smallest that fits.
  - Redundancy Version: where in the circular buffer the coded bits start. From 0 to 3.

  This block runs `blockrunner turbo-encoder` for you. To use one that is running elsewhere, give its endpoints on the Attach tab.
file_format: 1
