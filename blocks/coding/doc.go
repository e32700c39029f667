// Package coding holds the error-correcting encoders and decoders, and a modem to join them to a channel.
package coding
