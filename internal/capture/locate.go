package capture

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/gr-undertone/undertone/internal/capture/sigmf"
)

// location is the files that a capture's name stands for, and the part of them that it selects.
type location struct {
	data string
	// meta is SigMF's metadata, and detached the headers of a File Meta Sink.
	meta, detached string
	// beside says that meta was found beside a file that does not need it.
	beside    bool
	recording string // within an archive
	channel   int    // -1 where none is chosen
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

func isRegular(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.Mode().IsRegular()
}

// firstExisting returns the first path if none exists.
func firstExisting(paths ...string) string { return paths[max(slices.IndexFunc(paths, exists), 0)] }

// locate reads a name, which may end in #RECORDING, #CHANNEL or both. A file that has the whole name wins.
func locate(name string) location {
	whole := locateFiles(name)
	selectors := strings.Split(filepath.Base(name), "#")[1:]
	for count := 1; count <= min(len(selectors), 2) && !whole.exists(); count++ {
		chosen := selectors[len(selectors)-count:]
		part := locateFiles(strings.TrimSuffix(name, "#"+strings.Join(chosen, "#")))
		if !part.exists() && part.data != "-" {
			continue
		}
		if channel, err := strconv.ParseUint(chosen[count-1], 10, 31); err == nil {
			part.channel, chosen = int(channel), chosen[:count-1]
		}
		part.recording = strings.Join(chosen, "#")
		return part
	}
	return whole
}

func (l location) exists() bool { return exists(l.data) || exists(l.meta) }

func locateFiles(path string) location {
	l := location{data: path, channel: -1}
	metaOf := func(base string) string {
		return firstExisting(base+sigmf.MetaSuffix, base+strings.ToUpper(sigmf.MetaSuffix))
	}
	unzipped, _ := cutSuffix(path, gzipSuffix)
	if base, isData := cutSuffix(unzipped, sigmf.DataSuffix); isData {
		l.meta = metaOf(base)
	} else if _, isMeta := cutSuffix(path, sigmf.MetaSuffix); isMeta {
		l.meta, l.data = path, datasetOf(path)
	} else if info, err := os.Stat(path); path == "-" {
		return l
	} else if err == nil && !info.IsDir() {
		l.findCompanions()
	} else if meta := metaOf(path); exists(meta) {
		l.meta, l.data = meta, datasetOf(meta)
	} else if exists(path + sigmf.ArchiveSuffix) {
		l.data += sigmf.ArchiveSuffix
	}
	return l
}

// datasetOf returns the file that a meta file describes.
func datasetOf(metaPath string) string {
	if isRegular(metaPath) {
		if meta, _, err := readMeta(metaPath); err == nil && meta.Dataset != "" {
			folder, _ := filepath.Split(metaPath)
			if meta.Dataset == "-" && folder == "" {
				return "./-"
			}
			return folder + meta.Dataset
		}
	}
	base, _ := cutSuffix(metaPath, sigmf.MetaSuffix)
	return firstExisting(base+sigmf.DataSuffix, base+strings.ToUpper(sigmf.DataSuffix), base+sigmf.DataSuffix+gzipSuffix)
}

// metaNames are where the SigMF metadata of a file with any other ending may be.
func metaNames(path string) []string {
	return []string{strings.TrimSuffix(path, filepath.Ext(path)) + sigmf.MetaSuffix, path + sigmf.MetaSuffix}
}

func (l *location) findCompanions() {
	if base, found := cutSuffix(l.data, detachedSuffix); found && exists(base) {
		l.data, l.detached = base, l.data
	} else if isRegular(l.data + detachedSuffix) {
		l.detached = l.data + detachedSuffix
	}
	for _, meta := range metaNames(l.data) {
		if isRegular(meta) && datasetOf(meta) == l.data {
			l.meta, l.beside = meta, true
			return
		}
	}
}

func readMeta(path string) (meta sigmf.Meta, text []byte, err error) {
	file, err := os.Open(path)
	if err != nil {
		return meta, nil, err
	}
	defer file.Close()
	if text, err = sigmf.ReadText(file); err == nil {
		meta, err = sigmf.Parse(text)
	}
	if err != nil {
		err = fmt.Errorf("%s is not SigMF metadata: %w", path, err)
	}
	return meta, text, err
}

// DataPath returns the file that holds a capture's samples.
func DataPath(name string) string { return locate(name).data }

// Files returns every file that is read for a capture.
func Files(name string) []string {
	l := locate(name)
	return slices.DeleteFunc([]string{l.data, l.meta, l.detached}, func(path string) bool { return path == "" })
}

// IsPipe reports an input that can be read only once, and that may make its reader wait.
func IsPipe(name string) bool {
	path := DataPath(name)
	info, err := os.Stat(path)
	return path == "-" || (err == nil && !info.Mode().IsRegular() && !info.IsDir())
}
