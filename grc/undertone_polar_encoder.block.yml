# Generated from the block's declaration by `go generate ./...`. Do not edit.
id: undertone_polar_encoder
label: Undertone Polar Encoder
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
  - id: link
    label: Link
    dtype: enum
    default: uplink
    options: [uplink, downlink, broadcast]
    hide: ${ 'part' if link == 'uplink' else 'none' }
  - id: rnti
    label: RNTI
    dtype: int
    default: "0"
    hide: ${ 'part' if rnti == 0 else 'none' }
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
  - ${ 0 <= rnti <= 65535 }
templates:
  imports: import undertone
  make: |-
    undertone.grc_block('${id}', 'polar-encoder', {
        'message-bits': ${message_bits},
        'coded-bits': ${coded_bits or None},
        'unpacked': ${unpacked},
        'link': '${link}',
        'rnti': ${rnti},
    }, lengths={}, attach={'in': ${attach_in}, 'out': ${attach_out}})
documentation: |-
  Encode payloads with the polar code of 5G.

  It follows 3GPP TS 38.212 from the CRC to rate matching. The uplink has CRC-11, or CRC-6 and parity-check bits below 20 bits; it splits a long message in two, and interleaves the coded bits. The downlink spreads CRC-24C among the message, starts it from ones and masks it with the RNTI. Broadcast is the downlink with a plain CRC.

  A payload holds exactly message-bits, top bit first, with any spare low bits 0; or, with unpacked, a bit in each byte. The field symbols of a codeword holds a bit in each byte, as GNU Radio's FEC blocks do. A payload's other fields go with it.

  Ports (a message port carries PDUs):
  - in (payload): the payloads
  - out (codeword): the coded bits of each

  Parameters:
  - Message Bits: length of a message, without its CRC: 12 to 1706 on the uplink, otherwise 12 to 140.
  - Coded Bits: length of a frame after rate matching; unset, twice the message and its CRC. From 1 to 1048576.
  - Unpacked: a payload has one bit in each byte.
  - Link: which of the standard's chains.
  - RNTI: the identity that masks the downlink's CRC. From 0 to 65535.

  This block runs `blockrunner polar-encoder` for you. To use one that is running elsewhere, give its endpoints on the Attach tab.
file_format: 1
