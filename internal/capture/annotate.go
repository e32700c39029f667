package capture

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"sort"

	"github.com/gr-undertone/undertone/internal/capture/sigmf"
	"github.com/gr-undertone/undertone/internal/outfile"
)

// Annotator adds annotations to a capture's SigMF metadata, which it makes if there is none.
type Annotator struct {
	// Path is the meta file.
	Path  string
	meta  sigmf.Meta
	isNew bool
	notes []sigmf.Annotation
}

// Annotator checks, before the work of reading, that the capture can be annotated.
// A rate other than 0 is the one to record in new metadata.
func (r *Reader) Annotator(rate float64) (*Annotator, error) {
	a := &Annotator{Path: r.place.meta, isNew: !exists(r.place.meta)}
	var err error
	if a.isNew {
		err = a.describe(r, rate)
	} else {
		a.meta, _, err = readMeta(a.Path)
	}
	if err != nil {
		return nil, fmt.Errorf("%s cannot be annotated: %w", r.name, err)
	}
	probe, err := outfile.CreateWhole(a.Path)
	if err != nil {
		return nil, err
	}
	probe.Abandon()
	return a, nil
}

func (a *Annotator) describe(r *Reader, rate float64) error {
	const convert = "; convert it with: blockrunner file-source --path CAPTURE --out NEW.sigmf-data"
	if _, err := ParseFormat(r.Format.Name); r.Live || r.place.data == "-" {
		return errors.New("a pipe has no file to put the annotations beside")
	} else if err != nil || !r.inOnePiece {
		return errors.New("a meta file cannot describe how it stores its samples" + convert)
	}
	a.meta = r.sigmfMeta()
	if a.meta.Rate = cmp.Or(rate, r.Rate); a.Path != "" {
		return nil // a .sigmf-data file that had lost its metadata
	}
	a.meta.Dataset, a.meta.Captures[0].HeaderBytes = filepath.Base(r.place.data), uint64(r.start)
	if info, err := r.file.Stat(); err == nil && r.Container != Raw {
		a.meta.TrailingBytes = uint64(max(info.Size()-r.start-r.size, 0))
	}
	for _, a.Path = range metaNames(r.place.data) {
		if !exists(a.Path) && !exists(datasetOf(a.Path)) {
			return nil
		}
	}
	return fmt.Errorf("%s describes another recording", a.Path)
}

// Add notes an annotation whose Start counts from the capture's first sample, and
// whose edges, if it has them, are relative to the centre frequency.
func (a *Annotator) Add(note sigmf.Annotation) {
	if captures := a.meta.Captures; note.LowerEdge != nil {
		after := sort.Search(len(captures), func(i int) bool { return captures[i].Start > note.Start })
		centre := captures[max(after-1, 0)].Frequency
		note.LowerEdge, note.UpperEdge = new(*note.LowerEdge+centre), new(*note.UpperEdge+centre)
	}
	note.Start += a.meta.Offset
	a.notes = append(a.notes, note)
}

// Commit writes the annotations that the metadata lacks, and returns how many. With none, it changes nothing.
func (a *Annotator) Commit() (added int, err error) {
	text := a.meta.Encode()
	if !a.isNew || exists(a.Path) { // it may have been edited since
		if _, text, err = readMeta(a.Path); err != nil {
			return 0, err
		}
	}
	if text, added, err = sigmf.Annotate(text, a.notes); err != nil {
		return 0, fmt.Errorf("%s: %w", a.Path, err)
	} else if added == 0 {
		return 0, nil
	}
	return added, outfile.Write(a.Path, text)
}
