//go:build unix

package outfile

import (
	"errors"
	"os"
	"strings"
	"syscall"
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

func TestWholeFileAppearsAtOnce(t *testing.T) {
	t.Chdir(t.TempDir())
	name := strings.Repeat("é", 127)
	for _, commit := range []bool{false, true} {
		file, err := CreateWhole(name)
		if err != nil {
			t.Fatal(err)
		}
		file.Write([]byte("new"))
		if _, err := os.Stat(name); err == nil {
			t.Error("the file appeared before the end")
		}
		if commit {
			file.Commit()
		}
		if file.Abandon(); folder() != map[bool]string{true: name + "=new "}[commit] {
			t.Errorf("the folder holds %q", folder())
		}
	}
}

func TestFailedWriteKeepsTheOldFile(t *testing.T) {
	t.Chdir(t.TempDir())
	os.WriteFile("f", []byte("old"), 0o600)
	var usual syscall.Rlimit
	syscall.Getrlimit(syscall.RLIMIT_FSIZE, &usual)
	syscall.Setrlimit(syscall.RLIMIT_FSIZE, &syscall.Rlimit{Cur: 1 << 20, Max: usual.Max})
	err := Write("f", make([]byte, 2<<20))
	syscall.Setrlimit(syscall.RLIMIT_FSIZE, &usual)
	if err == nil || err.Error() != "cannot write f: file too large; the old file is kept" || folder() != "f=old " {
		t.Errorf("got %v, and the folder holds %.40q", err, folder())
	}
}

func TestFullDiskAndClosedPipe(t *testing.T) {
	reader, writer, _ := os.Pipe()
	defer writer.Close()
	reader.Close()
	if _, err := (&File{path: "p", file: writer}).Write([]byte("x")); !errors.Is(err, syscall.EPIPE) || !strings.Contains(err.Error(), "its reader has closed it") {
		t.Errorf("a closed pipe gave %v", err)
	}
	if _, err := os.Stat("/dev/full"); err != nil {
		t.Skip("skipped: there is no /dev/full")
	}
	if err := Write("/dev/full", []byte("x")); err == nil || !strings.Contains(err.Error(), "the disk is full") {
		t.Errorf("a full disk gave %v", err)
	}
}
