package grcfiles

import (
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
)

var errDamaged = errors.New("it is damaged; install again, and then uninstall")

func digest(data []byte) string { return fmt.Sprintf("%x", sha256.Sum256(data)) }

func isExample(name string) bool { return strings.HasPrefix(name, ExamplesDir+"/") }

// Uninstall removes what Install wrote, but for the examples that the user has changed, which it returns.
func Uninstall(dir string) (kept []string, err error) {
	recordPath := filepath.Join(dir, recordName)
	text, err := os.ReadFile(recordPath)
	var installed record
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil, fmt.Errorf("%w in %s", ErrNotInstalled, dir)
	case err != nil:
		return nil, err
	case json.Unmarshal(text, &installed) != nil:
		return nil, fmt.Errorf("%s: %w", recordPath, errDamaged)
	case installed.Version > recordVersion:
		return nil, fmt.Errorf("%s has version %d, and this build reads up to %d; uninstall with the newer blockrunner", recordPath, installed.Version, recordVersion)
	}
	for name, sum := range installed.Files {
		target := filepath.Join(dir, name)
		data, err := os.ReadFile(target)
		switch {
		case err != nil || !filepath.IsLocal(name):
		case isExample(name) && digest(data) != sum:
			kept = append(kept, target)
		default:
			if err := os.Remove(target); err != nil {
				return kept, err
			}
		}
	}
	if filepath.Base(installed.PathFile) == pathFileName {
		os.Remove(installed.PathFile)
	}
	os.RemoveAll(filepath.Join(dir, packageDir, "__pycache__"))
	err = os.Remove(recordPath)
	// These stay if the user has files in them.
	os.Remove(filepath.Join(dir, ExamplesDir))
	os.Remove(filepath.Join(dir, packageDir))
	return kept, err
}
