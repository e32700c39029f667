package capture

import (
	"archive/tar"
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"path"
	"regexp"
	"strings"

	"github.com/gr-undertone/undertone/internal/capture/sigmf"
)

const tarBlock = 512

// isTar looks only at what a pipe has already given.
func (s *source) isTar(mayWait bool) bool {
	const magicAt = 257
	if !mayWait && s.Buffered() < tarBlock {
		return false
	}
	header, _ := s.Peek(tarBlock)
	return len(header) == tarBlock && string(header[magicAt:][:5]) == "ustar"
}

// archive reads a SigMF archive in place. Nothing is ever unpacked, so its members' names and links lead nowhere.
type archive struct {
	file       *io.SectionReader
	compressed bool
}

// walk visits the regular files until visit returns false, and returns what lies under that member.
func (a archive) walk(visit func(name string, member *tar.Reader, size int64) bool) (under *source, err error) {
	var bytes io.Reader = io.NewSectionReader(a.file, 0, a.file.Size()) // tar seeks in this
	if under = newSource(bytes, a.file, func(string, ...any) {}); a.compressed {
		under = under.unzipped()
		bytes = under
	}
	for members := tar.NewReader(bytes); ; {
		switch header, err := members.Next(); {
		case err == io.EOF || err == io.ErrUnexpectedEOF:
			return under, nil
		case err != nil && err != tar.ErrInsecurePath:
			return nil, fmt.Errorf("the archive is damaged: %w", err)
		case header.Typeflag != tar.TypeReg || strings.HasPrefix(path.Base(header.Name), "._"): // macOS adds such files
		case !visit(path.Clean(header.Name), members, header.Size):
			return under, nil
		}
	}
}

// findMeta returns the one recording that has that name, or the only one.
func (a archive) findMeta(wanted string) (base string, meta sigmf.Meta, err error) {
	const mostNamed = 8
	var names []string
	var metaErr error
	matches := 0
	_, err = a.walk(func(name string, member *tar.Reader, _ int64) bool {
		stem, isMeta := cutSuffix(name, sigmf.MetaSuffix)
		if isMeta && len(names) < mostNamed {
			names = append(names, path.Base(stem))
		}
		if isMeta && (wanted == "" || wanted == path.Base(stem)) {
			if matches++; matches == 1 {
				var text []byte
				if text, metaErr = sigmf.ReadText(member); metaErr == nil {
					meta, metaErr = sigmf.Parse(text)
				}
				base = stem
			}
		}
		return true
	})
	switch {
	case err != nil:
	case names == nil:
		err = errors.New("the archive holds no .sigmf-meta file, or is cut short before it")
	case matches != 1:
		err = fmt.Errorf("the archive holds the recordings %.60q; choose one by adding #NAME to its name", names)
	case metaErr != nil:
		err = fmt.Errorf("%.80q is not SigMF metadata: %w", base+sigmf.MetaSuffix, metaErr)
	}
	return base, meta, err
}

func readArchive(file *io.SectionReader, compressed bool, recording string, warnf func(string, ...any)) (d dataset, err error) {
	if file == nil {
		return d, errors.New("an archive cannot be read from a pipe; name its file")
	}
	a := archive{file, compressed}
	base, meta, err := a.findMeta(recording)
	if err != nil {
		return d, err
	}
	wanted := base + sigmf.DataSuffix
	if meta.Dataset != "" {
		wanted = path.Join(path.Dir(base), meta.Dataset)
	}
	data := &archiveMember{warnf: warnf}
	var size int64
	data.under, err = a.walk(func(name string, member *tar.Reader, memberSize int64) bool {
		if strings.EqualFold(name, wanted) {
			data.member, size = member, memberSize
		}
		return data.member == nil
	})
	if err != nil || data.member == nil {
		return d, cmp.Or(err, fmt.Errorf("the archive does not hold the samples, %.80q", wanted))
	}
	d, err = readRecording(newSource(data, nil, warnf), size, meta)
	if d.Container = Archive; compressed || size > file.Size() {
		d.size = -1
	}
	return d, err
}

// archiveMember gives what there is of a member that was cut short.
type archiveMember struct {
	member io.Reader
	under  *source
	warnf  func(string, ...any)
}

func (m *archiveMember) Read(dst []byte) (int, error) {
	count, err := m.member.Read(dst)
	if err == io.ErrUnexpectedEOF {
		m.warnf("the archive is cut short")
		err = io.EOF
	} else if err == io.EOF {
		err = m.under.finish()
	}
	return count, err
}

var plainName = regexp.MustCompile(`^\w[\w.-]{0,39}$`)

// memberHeader is always one block, so that it can be rewritten when the size is known.
func memberHeader(archivePath, suffix string, size int64) []byte {
	stem, _ := cutSuffix(path.Base(archivePath), sigmf.ArchiveSuffix)
	if !plainName.MatchString(stem) {
		stem = "recording"
	}
	header := &tar.Header{Name: stem + "/" + stem + suffix, Mode: 0o644, Size: size, Format: tar.FormatUSTAR}
	if size == toEnd {
		header.Size = unfinishedSize
	}
	if header.Size >= 1<<33 {
		header.Format = tar.FormatGNU // POSIX would need more blocks
	}
	var block bytes.Buffer
	tar.NewWriter(&block).WriteHeader(header)
	return block.Bytes()
}

// archiveEnd is what follows that many bytes of samples: the metadata, and two empty blocks.
func archiveEnd(archivePath string, d Description, size int64) []byte {
	meta := d.sigmfMeta().Encode()
	end := append(make([]byte, -size&(tarBlock-1)), memberHeader(archivePath, sigmf.MetaSuffix, int64(len(meta)))...)
	return append(append(end, meta...), make([]byte, -len(meta)&(tarBlock-1)+2*tarBlock)...)
}
