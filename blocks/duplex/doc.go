// Package duplex holds the blocks that cancel a radio's own transmitter.
package duplex
