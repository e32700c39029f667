//go:build unix

package outfile

import (
	"os"
	"testing"
)

// folder describes every file in the working folder.
func folder() (listing string) {
	entries, _ := os.ReadDir(".")
	for _, entry := range entries {
		data, _ := os.ReadFile(entry.Name())
		listing += entry.Name() + "=" + string(data) + " "
	}
	return listing
}

func TestEndings(t *testing.T) {
	for _, c := range []struct {
		old, written string
		commit       bool
		want         string
	}{
		{"a longer text", "new", true, "f=new "}, {"old", "", true, "f= "}, {"old", "new", false, "f=old "},
		{"", "new", true, "f=new "}, {"", "new", false, "f=new "}, {"", "", false, ""},
	} {
		t.Chdir(t.TempDir())
		if c.old != "" {
			os.WriteFile("f", []byte(c.old), 0o600)
		}
		file, err := Create("f")
		if err != nil {
			t.Fatal(err)
		}
		file.Write([]byte(c.written))
		if data, _ := os.ReadFile("f"); c.old != "" && string(data) != c.old {
			t.Errorf("%+v: the old file changed before the end", c)
		}
		if c.commit {
			err = file.Commit()
		}
		if file.Abandon(); err != nil || folder() != c.want {
			t.Errorf("%+v: the folder holds %q (%v)", c, folder(), err)
		}
	}
}

func TestReplacingKeepsLinksAndModes(t *testing.T) {
	t.Chdir(t.TempDir())
	os.WriteFile("f", []byte("old"), 0o600)
	os.Chmod("f", 0o640)
	os.Symlink("f", "link")
	if err := Write("link", []byte("new")); err != nil {
		t.Fatal(err)
	}
	if info, _ := os.Stat("f"); folder() != "f=new link=new " || info.Mode().Perm() != 0o640 || !Same("f", "link") {
		t.Errorf("the folder holds %q, with mode %v", folder(), info.Mode())
	}
}

func TestOtherTargets(t *testing.T) {
	if err := Write(os.DevNull, []byte("x")); err != nil || Same(os.DevNull, os.DevNull) {
		t.Errorf("a device is not a file to replace: %v", err)
	}
	for _, path := range []string{t.TempDir(), t.TempDir() + "/missing/f"} {
		if err := Write(path, nil); err == nil {
			t.Errorf("%s was written", path)
		}
	}
}
