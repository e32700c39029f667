// Package outfile writes output files so that a failed run damages none that existed.
package outfile

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
)

// File is an output in progress. A new file is written in place, so that it can
// be watched; an existing one is replaced only by Commit. "-" is standard output.
type File struct {
	file    *os.File
	target  string // set where file is a stand-in for it
	isNew   bool
	written bool
	closed  bool
}

// Create opens an output.
func Create(path string) (*File, error) {
	if path == "-" {
		return &File{file: os.Stdout, closed: true}, nil
	}
	info, err := os.Stat(path)
	if err != nil || !info.Mode().IsRegular() || info.Size() == 0 {
		isNew := errors.Is(err, fs.ErrNotExist)
		file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE, 0o666)
		if err != nil {
			return nil, err
		}
		return &File{file: file, isNew: isNew}, nil
	}
	target, err := filepath.EvalSymlinks(path)
	if err != nil {
		return nil, err
	}
	probe, err := os.OpenFile(target, os.O_WRONLY, 0) // a rename would ignore a read-only file
	if err != nil {
		return nil, err
	}
	probe.Close()
	file, err := os.CreateTemp(filepath.Dir(target), filepath.Base(target)+".*.partial")
	if err != nil {
		return nil, err
	}
	file.Chmod(info.Mode().Perm())
	return &File{file: file, target: target}, nil
}

func (f *File) Write(data []byte) (int, error) {
	f.written = f.written || len(data) > 0
	return f.file.Write(data)
}

// Commit completes the file.
func (f *File) Commit() error {
	if f.closed {
		return nil
	}
	f.closed = true
	err := f.file.Close()
	if err == nil && f.target != "" {
		err = os.Rename(f.file.Name(), f.target)
	}
	return err
}

// Abandon ends a file that was not committed: an older file stays as it was,
// and a new one stays only if something was written. After Commit it does nothing.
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

// Write stores data as the whole file.
func Write(path string, data []byte) error {
	file, err := Create(path)
	if err != nil {
		return err
	}
	defer file.Abandon()
	if _, err := file.Write(data); err != nil {
		return err
	}
	return file.Commit()
}

// Same reports whether two paths name one regular file.
func Same(a, b string) bool {
	first, firstErr := os.Stat(a)
	second, secondErr := os.Stat(b)
	return firstErr == nil && secondErr == nil && first.Mode().IsRegular() && os.SameFile(first, second)
}
