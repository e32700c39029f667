// Package outfile writes output files so that a failed run damages none that existed.
package outfile

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
)

// File is an output in progress. "-" is standard output.
type File struct {
	path    string
	file    *os.File
	target  string // set where file is a stand-in for it
	isNew   bool
	written bool
	closed  bool
	failure error // the first, after which the file cannot be completed
}

// Create opens a recording or a log. A new file is written in place, so that it
// can be watched; an existing one is replaced only by Commit.
func Create(path string) (*File, error) { return create(path, false) }

// CreateWhole opens a model, weights or a result: a file that is of no use in
// part. It appears, or replaces the one that exists, only at Commit.
func CreateWhole(path string) (*File, error) { return create(path, true) }

// Stdout returns standard output, whose errors are worded as any other file's.
func Stdout() *File { return &File{path: "standard output", file: os.Stdout, closed: true} }

func create(path string, whole bool) (*File, error) {
	if path == "-" || path == "/dev/stdout" {
		return Stdout(), nil
	}
	info, err := os.Stat(path)
	f := &File{path: path, isNew: errors.Is(err, fs.ErrNotExist)}
	switch isFile := err == nil && info.Mode().IsRegular(); {
	case isFile && (whole || info.Size() > 0):
		err = f.standInFor(info)
	case f.isNew && whole && filepath.Base(path) != "." && !os.IsPathSeparator(path[len(path)-1]):
		err = f.openStandIn(linkTarget(path), 0o666)
	default:
		f.file, err = os.OpenFile(path, os.O_WRONLY|os.O_CREATE, 0o666)
	}
	if err != nil {
		return nil, f.fail(err)
	}
	return f, nil
}

// linkTarget follows a link to a file that does not exist yet.
func linkTarget(path string) string {
	target, err := os.Readlink(path)
	if err != nil || filepath.IsAbs(target) {
		return cmp.Or(target, path)
	}
	return filepath.Join(filepath.Dir(path), target)
}

func (f *File) standInFor(old fs.FileInfo) error {
	target, err := filepath.EvalSymlinks(f.path)
	if err != nil {
		return err
	}
	probe, err := os.OpenFile(target, os.O_WRONLY, 0) // a rename would ignore a read-only file
	if err != nil {
		return err
	}
	probe.Close()
	if err := f.openStandIn(target, 0o600); err != nil {
		return err
	}
	f.file.Chmod(old.Mode().Perm())
	return nil
}

func (f *File) openStandIn(target string, mode fs.FileMode) (err error) {
	const longestStem = 200 // bytes, so that the name stays within a file system's 255
	folder, name := filepath.Split(target)
	stem := strings.ToValidUTF8(name[:min(len(name), longestStem)], "")
	f.target = target
	f.file, err = os.OpenFile(fmt.Sprintf("%s%s.%d.partial", folder, stem, rand.Uint64()), os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
	return err
}

func (f *File) Write(data []byte) (int, error) {
	count, err := f.file.Write(data)
	f.written = f.written || count > 0
	return count, f.fail(err)
}

// Rewrite replaces the file's first bytes. On a pipe or a device it does nothing.
func (f *File) Rewrite(start []byte) error {
	if info, err := f.file.Stat(); err != nil || !info.Mode().IsRegular() || f.file == os.Stdout {
		return nil
	}
	_, err := f.file.WriteAt(start, 0)
	return f.fail(err)
}

// Commit completes the file. It fails if any write did.
func (f *File) Commit() error {
	if f.closed {
		return f.failure
	}
	if f.target != "" && f.failure == nil {
		f.fail(unlessUnsupported(f.file.Sync())) // or a power cut could leave neither file
	}
	if f.failure == nil {
		f.fail(f.file.Close())
	}
	if f.target != "" && f.failure == nil {
		f.fail(os.Rename(f.file.Name(), f.target))
	}
	if f.failure != nil {
		f.Abandon()
	}
	f.closed = true
	return f.failure
}

// Abandon ends a file that was not committed: an older file stays as it was, and
// a new one from Create stays only if something was written. After Commit it does nothing.
func (f *File) Abandon() {
	if f.closed {
		return
	}
	f.closed = true
	f.file.Close()
	if f.target != "" || (f.isNew && !f.written) {
		os.Remove(f.file.Name())
	}
}

// Write stores data as the whole file, atomically.
func Write(path string, data []byte) error {
	file, err := CreateWhole(path)
	if err != nil {
		return err
	}
	file.Write(data)
	return file.Commit()
}

// Same reports whether two paths name one regular file.
func Same(a, b string) bool {
	first, firstErr := os.Stat(a)
	second, secondErr := os.Stat(b)
	return firstErr == nil && secondErr == nil && first.Mode().IsRegular() && os.SameFile(first, second)
}

// Overwrites reports whether writing an output would change an input. Either may
// be "-", and then it is the file that the shell has put there, if any.
func Overwrites(output, input string) bool {
	stat := func(path string, standard *os.File) (fs.FileInfo, error) {
		if path == "-" {
			return standard.Stat()
		}
		return os.Stat(path)
	}
	written, writtenErr := stat(output, os.Stdout)
	read, readErr := stat(input, os.Stdin)
	return writtenErr == nil && readErr == nil && written.Mode().IsRegular() && os.SameFile(written, read)
}
