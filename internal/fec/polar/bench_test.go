package polar

import (
	"fmt"
	"testing"

	"github.com/gr-undertone/undertone/internal/fec/bitcode/codetest"
	"github.com/gr-undertone/undertone/internal/fec/fectest"
)

func BenchmarkDecode(b *testing.B) {
	for _, size := range []int{128, 512} {
		code := fectest.Must(New(Config{MessageBits: size, CodedBits: 2 * size}))
		for _, list := range []int{1, 8, 32} {
			b.Run(fmt.Sprintf("%d/list-%d", size, list), func(b *testing.B) {
				codetest.Benchmark(b, code.NewEncoder(), code.NewDecoder(Options{ListSize: list}), 0)
			})
		}
	}
}
