# Generated from the block's declaration by `go generate ./...`. Do not edit.
id: undertone_wom_vnb_sync
label: Undertone WOM VNB Sync
category: '[Undertone]/QCSP'
flags: [python]
parameters:
  - id: profile
    label: Profile
    dtype: string
    default: n120
    options: [n120, n60, stem, passed]
  - id: symbol_timing
    label: Symbol Timing
    dtype: enum
    default: ml
    options: [ml, om, wom]
  - id: chip_timing
    label: Chip Timing
    dtype: enum
    default: ml
    options: [ml, sb, vnb, fci]
    hide: ${ 'part' if chip_timing == 'ml' else 'none' }
  - id: phase
    label: Phase
    dtype: enum
    default: ml
    options: [ml, dm, pm]
    hide: ${ 'part' if phase == 'ml' else 'none' }
  - id: hypotheses
    label: Hypotheses
    dtype: int
    default: "17"
    hide: ${ 'part' if hypotheses == 17 else 'none' }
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
  - ${ 1 <= hypotheses <= 128 }
templates:
  imports: import undertone
  make: |-
    undertone.grc_block('${id}', 'wom-vnb-sync', {
        'profile': ${profile},
        'symbol-timing': '${symbol_timing}',
        'chip-timing': '${chip_timing}',
        'phase': '${phase}',
        'hypotheses': ${hypotheses},
    }, lengths={}, attach={'in': ${attach_in}, 'out': ${attach_out}})
documentation: |-
  Find a candidate's exact time, carrier and phase.

  For each candidate it sends a ranked list of hypotheses, each with its time, carrier, SNR and symbol likelihoods against noise. For what is plainly noise it sends nothing. The default, maximum likelihood, is the most sensitive; the thesis's receiver is --symbol-timing wom --chip-timing vnb --phase pm.

  Ports (a message port carries PDUs):
  - in (candidate): candidates from qcsp-detector
  - out (likelihoods): hypotheses, for nbldpc-decoder

  Parameters:
  - Profile: the waveform: a built-in profile, or the path of a profile file.
  - Symbol Timing: maximum likelihood, or the thesis's over-modulation, plain or weighted.
  - Chip Timing: maximum likelihood, or the thesis's syndrome, variable-node or full-decoding method.
  - Phase: maximum likelihood, or the thesis's direct or parametric method.
  - Hypotheses: most hypotheses for one candidate. From 1 to 128.

  This block runs `blockrunner wom-vnb-sync` for you. To use one that is running elsewhere, give its endpoints on the Attach tab.
file_format: 1
