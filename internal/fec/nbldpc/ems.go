package nbldpc

// EMSOptions are the settings of the extended min-sum decoder.
type EMSOptions struct {
	// ListSize is how many values a message keeps.
	ListSize int
	// Offset is how much less likely than the last of a list the other values are taken to be, in nats.
	Offset     float64
	Iterations int
}

// EMS is the extended min-sum decoder. For now it runs belief propagation.
type EMS struct{ *BP }

// NewEMS returns a decoder that stops at a codeword or after options.Iterations.
func NewEMS(code *Code, options EMSOptions) *EMS { return &EMS{NewBP(code, options.Iterations)} }
