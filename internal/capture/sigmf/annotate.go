package sigmf

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"slices"
	"strings"
)

// Annotation marks a run of samples. It uses only fields of the core namespace.
type Annotation struct {
	Start uint64 `json:"core:sample_start"`
	Count uint64 `json:"core:sample_count"`
	// The edges are in Hz. Give both or neither.
	LowerEdge *float64 `json:"core:freq_lower_edge,omitempty"`
	UpperEdge *float64 `json:"core:freq_upper_edge,omitempty"`
	Label     string   `json:"core:label"`
	// The first word of Comment tells this annotation from others at the same place.
	Comment   string `json:"core:comment"`
	Generator string `json:"core:generator"`
}

// subject is what two annotations of one thing have in common, beside their place.
type subject struct{ generator, word string }

func (a Annotation) subject() subject {
	word, _, _ := strings.Cut(a.Comment, " ")
	return subject{a.Generator, word}
}

type entry struct {
	start uint64
	text  []byte
}

// Annotate adds the annotations that the metadata lacks, and returns how many. One
// is there already if its subject is, within half its length. All that is outside
// the list of annotations, and each entry in it, stays as it is, byte for byte.
func Annotate(text []byte, annotations []Annotation) (annotated []byte, added int, err error) {
	if _, err := Parse(text); err != nil {
		return nil, 0, err
	}
	p, _ := split(text)
	entries, starts, err := existing(p, text)
	if err != nil {
		return nil, 0, err
	}
	lineEnd := "\n"
	if bytes.Contains(text, []byte("\r\n")) {
		lineEnd = "\r\n"
	}
	for _, annotation := range annotations {
		known, reach := starts[annotation.subject()], annotation.Count/2
		place, _ := slices.BinarySearch(known, annotation.Start-min(reach, annotation.Start))
		if place < len(known) && (known[place] <= annotation.Start || known[place]-annotation.Start <= reach) {
			continue
		}
		encoded, err := json.MarshalIndent(annotation, "    ", "  ")
		if err != nil {
			return nil, 0, err
		}
		entries, added = append(entries, entry{annotation.Start, bytes.ReplaceAll(encoded, []byte("\n"), []byte(lineEnd))}), added+1
	}
	if added == 0 {
		return text, 0, nil
	}
	if annotated = p.withAnnotations(text, entries, lineEnd); len(annotated) > MaxSize || len(entries) > MaxEntries {
		return nil, 0, fmt.Errorf("with %d annotations, %w", len(entries), errTooLarge)
	}
	return annotated, added, nil
}

// existing returns the entries, and for each subject the sorted places where it is.
func existing(p parts, text []byte) (entries []entry, starts map[subject][]uint64, err error) {
	starts = map[subject][]uint64{}
	err = eachEntry(p.annotations, "annotations", func(masked []byte, at int) error {
		var fields struct {
			Start     count  `json:"core:sample_start"`
			Comment   string `json:"core:comment"`
			Generator string `json:"core:generator"`
		}
		json.Unmarshal(masked, &fields) // an entry that makes no sense is kept all the same
		about := Annotation{Comment: fields.Comment, Generator: fields.Generator}.subject()
		starts[about] = append(starts[about], uint64(fields.Start))
		entries = append(entries, entry{uint64(fields.Start), text[p.annotationsAt+at:][:len(masked)]})
		return nil
	})
	for _, places := range starts {
		slices.Sort(places)
	}
	return entries, starts, err
}

func (p parts) withAnnotations(text []byte, entries []entry, lineEnd string) []byte {
	slices.SortStableFunc(entries, func(a, b entry) int { return cmp.Compare(a.start, b.start) })
	before, after, lead := text[:p.annotationsAt], text[p.annotationsAt+len(p.annotations):], "["
	if p.annotations == nil {
		before, after, lead = text[:p.lastMemberEnd], text[p.lastMemberEnd:], ","+lineEnd+`  "annotations": [`
	}
	joined := slices.Clone(before)
	for _, entry := range entries {
		joined, lead = append(append(joined, lead+lineEnd+"    "...), entry.text...), ","
	}
	return append(append(joined, lineEnd+"  ]"...), after...)
}
