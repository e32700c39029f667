// Package channel models what lies between a transmitter and a receiver's samples.
//
// A signal meets the stages in this order: multipath, delay with its echo and
// the clock error, the carrier and the gain; then noise, tones and impulses are
// added; then come the receiver's IQ imbalance, gain steps, DC, clipping,
// quantisation and gain. Several antennas are interleaved. Everything random
// follows from the seed, and no output bit depends on how the input is cut.
//
// An experiment can also draw its own fading, with the functions that the stream
// uses: a [Profile] and [Draw] give taps or a matrix, [Normalise] fixes their
// energy, [Estimate] gives a receiver's view of them, and [AddConvolved] applies
// them. None allocates. A [Fader] filters through taps that move.
package channel
