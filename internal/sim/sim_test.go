package sim_test

import (
	"bytes"
	"context"
	"encoding/csv"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/gr-undertone/undertone/internal/sim"
	"github.com/gr-undertone/undertone/internal/sim/simtest"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// newRun has points that end at the errors, and one that ends at the frames, in a batch cut short.
func newRun(frames, errors int64, shard sim.Shard) *sim.Run {
	sweep := must(sim.NewSweep(must(sim.Find("bpsk")), map[string]string{"bits": "10", "snr_db": "0,6,9"}))
	return must(sim.NewRun(sweep, sim.Options{Seed: 5, Frames: &frames, Errors: &errors, Shard: shard}))
}

func output(t *testing.T, run *sim.Run) string {
	t.Helper()
	var text bytes.Buffer
	if err := run.Execute(context.Background(), run.JSONPrinter(&text)); err != nil {
		t.Fatal(err)
	}
	return text.String()
}

func save(t *testing.T, run *sim.Run) string {
	path := filepath.Join(t.TempDir(), "run.sim")
	if err := os.WriteFile(path, must(run.Marshal()), 0o666); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestTheNumberOfCoresChangesNothing(t *testing.T) {
	want := output(t, newRun(5001, 60, sim.Shard{}))
	if !strings.Contains(want, `"frames":5001`) || strings.Count(want, `"errors":60`) != 2 {
		t.Fatalf("the limits did not end the points:\n%s", want)
	}
	for _, workers := range []int{1, 3, 16} {
		run := newRun(5001, 60, sim.Shard{})
		run.Workers = workers
		if got := output(t, run); got != want {
			t.Errorf("%d workers gave\n%swant\n%s", workers, got, want)
		}
	}
}

func TestAnInterruptedRunResumesToTheSameResult(t *testing.T) {
	want, run := output(t, newRun(5001, 60, sim.Shard{})), newRun(5001, 60, sim.Shard{})
	for _, stopAt := range []float64{0.1, 0.5, 0.8} {
		ctx, stop := context.WithCancel(context.Background())
		// One worker: beside another that stalls, it could run a whole point before any progress shows.
		run.Workers, run.Progress = 1, func(share float64) {
			if share >= stopAt {
				stop()
			}
		}
		var last sim.Row
		err := run.Execute(ctx, func(rows []sim.Row) error { last = rows[0]; return nil })
		stop()
		if !errors.Is(err, sim.ErrInterrupted) || (stopAt == 0.8 && last == nil) {
			t.Fatalf("stopped at %g: %v, last row %v", stopAt, err, last)
		}
		run = must(sim.Load(save(t, run)))
	}
	run.Workers = 1
	if got := output(t, run); got != want || run.Simulated > 3001 { // 0.8 of the run is 0.4 of its last point
		t.Errorf("after %d more frames:\n%swant\n%s", run.Simulated, got, want)
	}
}

func TestRaisedLimitsContinueARun(t *testing.T) {
	first := newRun(2001, 20, sim.Shard{})
	output(t, first)
	longer, fresh := newRun(5001, 60, sim.Shard{}), newRun(5001, 60, sim.Shard{})
	if err := longer.Continue(must(sim.Load(save(t, first)))); err != nil {
		t.Fatal(err)
	}
	if got, want := output(t, longer), output(t, fresh); got != want {
		t.Errorf("got\n%swant\n%s", got, want)
	}
	if err := newRun(100, 60, sim.Shard{}).Continue(longer); err == nil {
		t.Error("a lower limit was taken")
	}
}

func shards(t *testing.T, count int) (paths []string, mostFrames int64) {
	for index := range count {
		run := newRun(5001, 200, sim.Shard{Index: index + 1, Count: count})
		run.Workers = 1
		if text := output(t, run); text != "" {
			t.Fatalf("a shard printed %s", text)
		}
		paths, mostFrames = append(paths, save(t, run)), max(mostFrames, run.Simulated)
	}
	return paths, mostFrames
}

func TestShardsMergeToTheSameResult(t *testing.T) {
	whole := newRun(5001, 200, sim.Shard{})
	whole.Workers = 1 // more would run ahead, and blur the counts of frames
	want := output(t, whole)
	for _, count := range []int{1, 3, 8} {
		paths, mostFrames := shards(t, count)
		merged := must(sim.Merge(paths))
		merged.Workers = 1
		if got := output(t, merged); got != want {
			t.Errorf("%d shards gave\n%swant\n%s", count, got, want)
		}
		if mostFrames*int64(count) > 2*whole.Simulated || merged.Simulated > whole.Simulated/10 {
			t.Errorf("of %d frames, one of %d shards ran %d and the merge %d", whole.Simulated, count, mostFrames, merged.Simulated)
		}
	}
}

func TestMergeNamesWhatDoesNotFit(t *testing.T) {
	three, _ := shards(t, 3)
	two, _ := shards(t, 2)
	for want, paths := range map[string][]string{
		"shard 2 of 3 is missing":  {three[0], three[2]},
		"are both shard 1":         {three[0], three[0]},
		"another number of shards": {three[0], two[1]},
		"is not finished":          {save(t, newRun(10, 1, sim.Shard{Index: 1, Count: 1}))},
		"is a whole run":           {save(t, newRun(10, 1, sim.Shard{}))},
	} {
		if _, err := sim.Merge(paths); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestSweeps(t *testing.T) {
	for setting, want := range map[string]string{
		"-0.3:0.1:0.1":  "[-0.3 -0.2 -0.1 0 0.1]",
		"3:-1.5:0, 7":   "[3 1.5 0 7]",
		"1:3":           "[1 2 3]",
		"2:1:2":         "[2]",
		"0:20:5":        "write FIRST:STEP:LAST",
		"0:0:1":         "write FIRST:STEP:LAST",
		"0:x":           "is no range",
		"0:1e-9:1":      "the limit is 10000",
		"1,,2":          "empty place",
		"0:10:50":       "outside the range -20 to 40",
		"nan":           "not a finite number",
		"0:1e-320:1e10": "the limit is 10000",
	} {
		rows, err := simtest.Try("bpsk", 1, "snr-db="+setting)
		var values []any
		for _, row := range rows {
			values = append(values, row["snr_db"])
		}
		if got := fmt.Sprint(values, err); !strings.Contains(got, want) {
			t.Errorf("%s gave %s, want %s", setting, got, want)
		}
	}
	if _, err := simtest.Try("bpsk", 1, "snr-db=0:0.1:20", "bits=1:100"); err == nil || !strings.Contains(err.Error(), "20100 points; the limit is 10000") {
		t.Errorf("a large sweep gave %v", err)
	}
}

func TestCSVHoldsWhatJSONDoes(t *testing.T) {
	run, text := newRun(300, 60, sim.Shard{}), new(bytes.Buffer)
	if err := run.Execute(context.Background(), run.CSVPrinter(text)); err != nil {
		t.Fatal(err)
	}
	records, objects := must(csv.NewReader(text).ReadAll()), json.NewDecoder(strings.NewReader(output(t, run)))
	for _, record := range records[1:] {
		var object map[string]any
		if err := objects.Decode(&object); err != nil || len(object) != len(record) {
			t.Fatalf("%v against %v: %v", object, records[0], err)
		}
		for i, name := range records[0] {
			if fmt.Sprint(object[name]) != record[i] {
				t.Errorf("%s is %s in CSV and %v in JSON", name, record[i], object[name])
			}
		}
	}
}

func TestTheBinomialIntervalIsClopperAndPearsons(t *testing.T) {
	// Where the binomial's tails come to 2.5%.
	for events, want := range map[int][2]float64{0: {0, 0.30850}, 1: {0.00253, 0.44502}, 5: {0.18709, 0.81291}, 10: {0.69150, 1}} {
		var tally sim.Tally
		for i := range 10 {
			tally.Count("x", i < events)
		}
		if got := tally.Rate("x"); math.Abs(got.Low-want[0]) > 1e-5 || math.Abs(got.High-want[1]) > 1e-5 {
			t.Errorf("%d of 10 gave %v, want %v", events, got, want)
		}
	}
}

func TestIntervalsHoldTheTruthAsOftenAsTheySay(t *testing.T) {
	random, held := rand.New(rand.NewPCG(1, 1)), map[string]int{}
	for range 1000 {
		var tally sim.Tally
		for range 400 {
			burst := 0
			if random.Float64() < 0.1 {
				burst = 1 + random.IntN(39)
			}
			tally.CountOf("bits", burst, 100)
			power := random.ExpFloat64()
			tally.AddRatio("ratio", 3*power+random.NormFloat64(), power)
		}
		if tally.Rate("bits").Holds(0.02) {
			held["bursts"]++
		}
		if tally.Mean("ratio").Holds(3) {
			held["ratio"]++
		}
	}
	if min(held["bursts"], held["ratio"]) < 930 || max(held["bursts"], held["ratio"]) > 975 {
		t.Errorf("of 1000 intervals, these held the truth: %v", held)
	}
}

func TestAStoredRunStillOpens(t *testing.T) {
	run := must(sim.Load("testdata/version1.sim"))
	if got, want := output(t, run), output(t, newRun(601, 60, sim.Shard{})); got != want || run.Simulated != 0 {
		t.Errorf("after %d more frames:\n%swant\n%s", run.Simulated, got, want)
	}
	newer := bytes.Replace(must(run.Marshal()), []byte(`"version":1`), []byte(`"version":2`), 1)
	if _, err := sim.Unmarshal(newer); err == nil || !strings.Contains(err.Error(), "version 2") {
		t.Errorf("a newer run gave %v", err)
	}
}

func TestARunThatPowerShellRedirectedOpens(t *testing.T) {
	path, wide := filepath.Join(t.TempDir(), "run.sim"), []byte{0xff, 0xfe}
	for _, letter := range must(os.ReadFile("testdata/version1.sim")) {
		wide = append(wide, letter, 0)
	}
	os.WriteFile(path, wide, 0o666)
	if _, err := sim.Load(path); err != nil {
		t.Error(err)
	}
}

func FuzzSavedRun(f *testing.F) {
	f.Add(must(os.ReadFile("testdata/version1.sim")))
	shard := newRun(4, 1, sim.Shard{Index: 2, Count: 2})
	shard.Execute(context.Background(), nil)
	f.Add(must(shard.Marshal()))
	f.Fuzz(func(t *testing.T, data []byte) {
		run, err := sim.Unmarshal(data)
		if err != nil {
			return
		}
		if _, err := sim.Unmarshal(must(run.Marshal())); err != nil {
			t.Fatalf("what was read cannot be read again: %v", err)
		}
		ctx, stop := context.WithCancel(context.Background())
		defer stop()
		run.Progress = func(float64) { stop() }
		run.Execute(ctx, run.TablePrinter(new(bytes.Buffer)))
	})
}

func FuzzSweep(f *testing.F) {
	f.Add("0:0.5:3,7", "1:3")
	f.Add("1e308:-1e308:-1e308", "1e3")
	f.Fuzz(func(t *testing.T, snr, bits string) {
		if sweep, err := sim.NewSweep(must(sim.Find("bpsk")), map[string]string{"snr-db": snr, "bits": bits}); err == nil {
			must(sim.Unmarshal(must(must(sim.NewRun(sweep, sim.Options{})).Marshal())))
		}
	})
}
