// Package ofdm registers the blocks of the full-duplex OFDM radio.
package ofdm
