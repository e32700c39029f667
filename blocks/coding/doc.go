// Package coding holds the error-correcting encoders and decoders.
package coding
