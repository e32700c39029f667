//go:build linux

package grc_test

import (
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/gr-undertone/undertone/internal/grcfiles"
	"github.com/gr-undertone/undertone/internal/testenv"
)

func filesUnder(dir string) (names []string) {
	filepath.WalkDir(dir, func(path string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() && !strings.Contains(path, ".gnuradio/") {
			names = append(names, path)
		}
		return nil
	})
	return names
}

func wantText(t *testing.T, output, want string) {
	t.Helper()
	if !strings.Contains(output, want) {
		t.Errorf("want %q in:\n%s", want, output)
	}
}

func testInstall(t *testing.T, binary string) {
	t.Run("again and uninstall", func(t *testing.T) {
		t.Parallel()
		u := user{home: t.TempDir(), binary: binary}
		u.run(t, binary, "grc", "install")
		edited, own := filepath.Join(u.blocksDir(), grcfiles.ExamplesDir, "loopback.grc"), filepath.Join(u.blocksDir(), "own.block.yml")
		for _, path := range []string{edited, own} {
			os.WriteFile(path, []byte("the user's work"), 0o600)
		}
		wantText(t, u.run(t, binary, "grc", "install"), "Kept your changes to "+edited)
		u.run(t, binary, "grc", "uninstall")
		if text, _ := os.ReadFile(edited); string(text) != "the user's work" || !slices.Equal(filesUnder(u.home), []string{own, edited}) {
			t.Errorf("left %v, with %q in the example", filesUnder(u.home), text)
		}
		wantText(t, u.run(t, binary, "grc", "uninstall", "--dir", u.blocksDir()), "Nothing is installed")
	})
	t.Run("from go run into a chosen folder", func(t *testing.T) {
		t.Parallel()
		u := user{home: t.TempDir(), binary: filepath.Join(t.TempDir(), "go-build123")}
		program, _ := os.ReadFile(binary)
		os.WriteFile(u.binary, program, 0o700)
		dir := filepath.Join(t.TempDir(), "it's ${my} 100% földer")
		wantText(t, u.run(t, u.binary, "grc", "install", "--dir", dir), "GRC does not look there yet")
		os.Remove(u.binary)
		const asGRCDoes = `import sys, yaml, mako.template
exec(mako.template.Template(yaml.safe_load(open(sys.argv[1]))["templates"]["imports"]).render())
undertone.Block("add")`
		u.run(t, testenv.SystemPython, "-c", asGRCDoes, filepath.Join(dir, "undertone_add.block.yml"))
		u.run(t, binary, "grc", "uninstall", "--dir", dir)
		if left := append(filesUnder(u.home), filesUnder(dir)...); len(left) > 0 {
			t.Errorf("left %v", left)
		}
	})
	t.Run("into a folder whose name is code", func(t *testing.T) {
		u := user{home: t.TempDir(), binary: binary}
		output, err := u.try(t, binary, "grc", "install", "--dir", filepath.Join(u.home, "a\nimport os"))
		if wantText(t, output, "has a control character"); err == nil || len(filesUnder(u.home)) > 0 {
			t.Errorf("got %v, and files %v", err, filesUnder(u.home))
		}
	})
	t.Run("without GNU Radio", func(t *testing.T) {
		u := user{home: t.TempDir(), binary: binary}
		output, err := u.try(t, binary, "grc", "install", "--python", "false")
		if wantText(t, output, "found no GNU Radio"); err == nil || len(filesUnder(u.home)) > 0 {
			t.Errorf("got %v, and files %v", err, filesUnder(u.home))
		}
	})
}
