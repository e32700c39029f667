package sim

import (
	"bytes"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"slices"

	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/textfile"
)

const (
	stateFormat  = "undertone-sim"
	stateVersion = 1
	// MaxShards bounds the parts of a run.
	MaxShards = 4096
	// MaxStateBytes bounds a saved run.
	MaxStateBytes = 1 << 30
)

// state is the saved form of a run.
type state struct {
	Format     string            `json:"format"`
	Version    int               `json:"version"`
	Experiment string            `json:"experiment"`
	Settings   map[string]string `json:"settings"`
	// Inputs is a digest of the files that the settings name.
	Inputs   string   `json:"inputs,omitempty"`
	Seed     uint64   `json:"seed"`
	Limits   Limits   `json:"limits"`
	Shard    Shard    `json:"shard,omitzero"`
	Finished bool     `json:"finished"`
	Points   []ledger `json:"points"`
}

// inputDigest keeps results on one matrix or profile from being continued on another of the same name.
func (s *Sweep) inputDigest() string {
	digest, found := sha256.New(), false
	for i, param := range s.Experiment.Params {
		for _, value := range s.axes[i] {
			path, _ := value.(string)
			if info, err := os.Stat(path); param.Kind != blocks.Path || err != nil || !info.Mode().IsRegular() {
				continue // a built-in name, or a fault that the experiment reports
			}
			if file, err := os.Open(path); err == nil {
				io.Copy(digest, file)
				file.Close()
				found = true
			}
		}
	}
	if !found {
		return ""
	}
	return fmt.Sprintf("%x", digest.Sum(nil))
}

// Marshal returns the run as it stands. It may be called during Execute.
func (r *Run) Marshal() ([]byte, error) {
	r.lock.Lock()
	defer r.lock.Unlock()
	data, err := json.Marshal(&r.state)
	return append(data, '\n'), err
}

// Load reads a saved run.
func Load(path string) (*Run, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	if info, err := file.Stat(); err == nil && info.Size() > MaxStateBytes {
		return nil, fmt.Errorf("%s is larger than a saved run can be (%d MiB)", path, MaxStateBytes>>20)
	}
	var data json.RawMessage // the decoder stops at the first byte of a file that is no JSON
	if err := json.NewDecoder(textfile.NewReader(io.LimitReader(file, MaxStateBytes))).Decode(&data); err != nil {
		return nil, fmt.Errorf("%s is no saved run, or is cut short: %w", path, err)
	}
	run, err := Unmarshal(data)
	if err != nil {
		return nil, fmt.Errorf("%s: %v", path, err) // a fault of the file, even in a parameter
	}
	return run, nil
}

// Unmarshal reads what Marshal wrote.
func Unmarshal(data []byte) (*Run, error) {
	var head struct {
		Format  string
		Version int
	}
	if json.Unmarshal(data, &head) != nil || head.Format != stateFormat {
		return nil, errors.New("this is no saved run: --save writes one")
	}
	if head.Version != stateVersion {
		return nil, fmt.Errorf("the run has version %d, and this build reads version %d", head.Version, stateVersion)
	}
	var saved state
	decoder := json.NewDecoder(bytes.NewReader(data))
	decoder.DisallowUnknownFields()
	if err := decoder.Decode(&saved); err != nil {
		return nil, fmt.Errorf("the run is damaged: %w", err)
	}
	experiment, err := Find(saved.Experiment)
	if err != nil {
		return nil, err
	}
	sweep, err := NewSweep(experiment, saved.Settings)
	if err != nil {
		return nil, err
	}
	run, err := NewRun(sweep, Options{})
	if err != nil {
		return nil, err
	}
	if saved.Inputs != run.state.Inputs {
		return nil, errors.New("a file that the run reads has changed or is missing")
	}
	if !saved.sound(sweep) {
		return nil, errors.New("the run is damaged: its counts do not add up")
	}
	saved.Settings = sweep.settings // with any parameter that a later release added
	run.state = saved
	return run, nil
}

func (s *state) sound(sweep *Sweep) bool {
	limits, shard := s.Limits, s.Shard
	if len(s.Points) != sweep.size || limits.Frames < 0 || limits.Frames > MaxFrames || limits.Errors < 0 ||
		(limits.Frames == 0) != (sweep.Experiment.Frames == 0) ||
		(shard != Shard{} && (shard.Index < 1 || shard.Index > shard.Count || shard.Count > MaxShards)) {
		return false
	}
	for _, point := range s.Points {
		if point.Summed < 0 || point.Summed > limits.batches() || (point.Summed > 0 && !shard.whole()) ||
			!point.Total.sound() || point.Total.Frames != batchStarts()[point.Summed] {
			return false
		}
		for batch, tally := range point.Loose {
			if batch < point.Summed || !tally.sound() {
				return false
			}
		}
	}
	return true
}

func (t *Tally) sound() bool {
	return t != nil && 0 <= t.Errors && t.Errors <= t.Frames &&
		!slices.Contains(slices.Collect(maps.Values(t.Sums)), nil)
}

// Continue takes over an earlier run of the same sweep, under this run's limits.
func (r *Run) Continue(earlier *Run) error {
	if err := r.sameSweep(earlier); err != nil {
		return err
	}
	if r.state.Shard != earlier.state.Shard {
		return errors.New("it is another shard")
	}
	limits := r.state.Limits
	r.state = earlier.state
	if limits == r.state.Limits {
		return nil
	}
	return r.SetLimits(&limits.Frames, &limits.Errors)
}

func (r *Run) sameSweep(other *Run) error {
	ours, theirs := &r.state, &other.state
	if ours.Experiment != theirs.Experiment {
		return fmt.Errorf("it is a run of %s, not of %s", theirs.Experiment, ours.Experiment)
	}
	if ours.Seed != theirs.Seed {
		return fmt.Errorf("it has the seed %d, not %d", theirs.Seed, ours.Seed)
	}
	for _, param := range r.Experiment.Params {
		if ours.Settings[param.Name] != theirs.Settings[param.Name] {
			return fmt.Errorf("it has %s=%s, not %s", param.Name, theirs.Settings[param.Name], ours.Settings[param.Name])
		}
	}
	return nil
}

// Merge joins the saved shards of one run into a whole one. Execute then gives its rows.
func Merge(paths []string) (*Run, error) {
	var whole *Run
	var sources []string
	for _, path := range paths {
		part, err := Load(path)
		if err != nil {
			return nil, err
		}
		shard := part.state.Shard
		switch {
		case !part.IsShard():
			return nil, fmt.Errorf("%s is a whole run, not a shard: read it with --resume", path)
		case !part.state.Finished:
			return nil, fmt.Errorf("%s is not finished: continue it with --resume", path)
		case whole == nil:
			whole, sources = part, make([]string, shard.Count)
		}
		err = whole.sameSweep(part)
		if err == nil && (shard.Count != len(sources) || part.state.Limits != whole.state.Limits) {
			err = errors.New("it has other limits or another number of shards")
		}
		if err != nil {
			return nil, fmt.Errorf("%s does not belong with %s: %w", path, paths[0], err)
		}
		if twin := sources[shard.Index-1]; twin != "" {
			return nil, fmt.Errorf("%s and %s are both shard %d", twin, path, shard.Index)
		}
		sources[shard.Index-1] = path
		for i, point := range part.state.Points {
			for batch, tally := range point.Loose {
				whole.state.Points[i].put(batch, tally)
			}
		}
	}
	if missing := slices.Index(sources, ""); missing >= 0 {
		return nil, fmt.Errorf("shard %d of %d is missing", missing+1, len(sources))
	}
	whole.state.Shard, whole.state.Finished = Shard{}, false
	return whole, nil
}
