package nrldpc

import (
	"fmt"
	"testing"

	"github.com/gr-undertone/undertone/internal/fec/bitcode/codetest"
	"github.com/gr-undertone/undertone/internal/fec/fectest"
)

func BenchmarkDecode(b *testing.B) {
	for _, size := range []int{128, 1024, 8448} {
		code := fectest.Must(New(Config{MessageBits: size, CodedBits: 2 * size}))
		for algorithm, name := range []string{SumProduct: "sum-product", MinSum: "min-sum"} {
			b.Run(fmt.Sprintf("%d/%s", size, name), func(b *testing.B) {
				codetest.Benchmark(b, code.NewEncoder(), code.NewDecoder(Options{Algorithm: Algorithm(algorithm)}), 0)
			})
		}
	}
}
