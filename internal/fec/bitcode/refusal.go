package bitcode

import "fmt"

// Setting names a part of a code's configuration, as users write it.
type Setting string

// The settings that several codes have.
const (
	MessageBits       Setting = "message-bits"
	CodedBits         Setting = "coded-bits"
	RedundancyVersion Setting = "redundancy-version"
)

// ConfigError is a setting that the standard forbids. Its text names the allowed values.
type ConfigError struct {
	Setting Setting
	reason  string
}

func (e *ConfigError) Error() string { return e.reason }

// Refuse returns a [ConfigError].
func (s Setting) Refuse(format string, args ...any) error {
	return &ConfigError{Setting: s, reason: fmt.Sprintf(format, args...)}
}

// CheckRedundancy refuses any but the four versions that LTE and 5G have.
func CheckRedundancy(version int) error {
	if version < 0 || version > 3 {
		return RedundancyVersion.Refuse("there is no redundancy version %d: it must be 0, 1, 2 or 3", version)
	}
	return nil
}
