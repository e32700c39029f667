package fectest

import (
	"os"
	"strconv"
	"strings"
	"testing"

	"github.com/gr-undertone/undertone/internal/testenv"
)

// Must returns the value, for calls that fail only if the test itself is wrong.
func Must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// Data returns a file in ../shared/data.
func Data(t testing.TB, path string) []byte {
	t.Helper()
	return Must(os.ReadFile(testenv.Shared(t, "data/"+path)))
}

// Lines returns the rest of each line of such a file, by its first word.
func Lines(t testing.TB, path string) map[string]string {
	t.Helper()
	lines := map[string]string{}
	for line := range strings.Lines(string(Data(t, path))) {
		name, rest, _ := strings.Cut(strings.TrimSpace(line), " ")
		lines[name] = rest
	}
	return lines
}

// Numbers reads the numbers in a text.
func Numbers[T uint8 | float32 | float64](text string) (numbers []T) {
	for _, word := range strings.Fields(text) {
		numbers = append(numbers, T(Must(strconv.ParseFloat(word, 64))))
	}
	return numbers
}
