package outfile

import (
	"cmp"
	"errors"
	"syscall"
)

// failure names the user's file, not its stand-in, and says what became of it.
type failure struct {
	path, outcome string
	cause         error
}

func (e *failure) Unwrap() error { return e.cause }

func (e *failure) Error() string {
	reason := cmp.Or(errors.Unwrap(e.cause), e.cause).Error()
	switch {
	case errors.Is(e.cause, syscall.ENOSPC):
		reason += " (the disk is full)"
	case errors.Is(e.cause, syscall.EPIPE):
		reason += " (its reader has closed it)"
	}
	return "cannot write " + e.path + ": " + reason + e.outcome
}

// fail keeps the file's first error, and describes this one.
func (f *File) fail(cause error) error {
	if cause == nil {
		return nil
	}
	err := &failure{path: f.path, cause: cause}
	if f.target != "" && !f.isNew {
		err.outcome = "; the old file is kept"
	}
	if f.failure == nil {
		f.failure = err
	}
	return err
}

// unlessUnsupported forgives the file systems that cannot sync.
func unlessUnsupported(err error) error {
	if errors.Is(err, errors.ErrUnsupported) || errors.Is(err, syscall.EINVAL) {
		return nil
	}
	return err
}
