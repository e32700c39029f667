// Package duplex cancels a radio's own transmitter in what it receives.
//
// [Canceller] does the whole job on streams: it finds the delay, places the
// taps, fits a model of the echo and subtracts it. [RLS] and [LMS] are the bare
// per-sample filters, and [Amplifier] is a transmitter to try them on.
// docs/duplex.md gives the method.
package duplex
