// Package mimo holds the experiments of Ahmed's thesis, "Self-interference Cancellation
// for Full-duplex MIMO Transceivers": the relay, and the iterative receiver.
package mimo
