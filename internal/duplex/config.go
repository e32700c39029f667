package duplex

// Algorithm names a way to adapt the weights.
type Algorithm string

// The algorithms. BlockRLS solves the least-squares problem of RLS once in many samples.
const (
	BlockRLS   Algorithm = "block-rls"
	SampleRLS  Algorithm = "rls"
	SampleLMS  Algorithm = "lms"
	SampleNLMS Algorithm = "nlms"
)

// Limits of a [Config].
const (
	MaxOrder = 11
	MaxTaps  = 1024
	MaxDelay = 1 << 20
	// MaxWeights bounds one antenna's model, whose memory grows with its square.
	MaxWeights = 2048
)

// Config describes a [Canceller]. Zero and nil leave a choice to the data.
type Config struct {
	// Refs and Antennas are the samples in one item of what was sent and of what was heard.
	Refs, Antennas int
	// Order is the highest power of the reference in the model.
	Order     int
	Algorithm Algorithm
	// Taps counts the linear taps; Precursor of them come before the delay.
	Taps          int
	Precursor     *int
	NonlinearTaps int
	// Delay is how many samples the echo comes after the reference.
	Delay *int
	// MaxDelay bounds the search for it, on both sides of zero.
	MaxDelay int
	DC       bool
	// TrackGain and Duty, the share of samples that a settled fit sees, apply to BlockRLS.
	TrackGain bool
	Duty      float64
	Tuning
	// StatsInterval is the number of items between calls of OnStats.
	StatsInterval int
	OnStats       func(Stats)
	// Logf hears when the echo is found or lost, and why nothing is cancelled.
	Logf func(format string, args ...any)
}

// Tuning is what can change while a [Canceller] runs.
type Tuning struct {
	// Forgetting is the factor per sample of the two RLS algorithms.
	Forgetting float64
	// Step is the step size of LMS, for a reference of unit power, or of NLMS.
	Step   float64
	Frozen bool
}

// fixesWindow reports whether the data have no say in where the linear taps lie.
func (c *Config) fixesWindow() bool {
	return c.Delay != nil && c.Taps > 0 && (c.Precursor != nil || c.Taps == 1)
}

// LeastWeights returns the size of the smallest model that the configuration allows.
func (c *Config) LeastWeights() int {
	return c.layoutFor(make([]int, c.Refs), needs{}).weightCount(c.Order)
}
