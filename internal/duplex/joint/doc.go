// Package joint receives one coded QPSK frame from under the echo of the radio's
// own transmitter, at one sample a symbol.
//
// It has the five receivers of Quoc Bao Vuong, "Full-duplex joint self-interference
// cancellation, channel estimation and decoding approaches for IoT transmissions
// physical layer security", each as printed and in an improved form. Package link
// runs them on streams, and docs/duplex-link.md gives the method.
package joint
