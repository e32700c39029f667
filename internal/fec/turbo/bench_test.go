package turbo

import (
	"fmt"
	"testing"

	"github.com/gr-undertone/undertone/internal/fec/bitcode/codetest"
	"github.com/gr-undertone/undertone/internal/fec/crc"
	"github.com/gr-undertone/undertone/internal/fec/fectest"
)

func BenchmarkDecode(b *testing.B) {
	for _, size := range []int{128, 1024, 6120} {
		code := fectest.Must(New(Config{MessageBits: size, CodedBits: 2 * size, CRC: crc.CRC24A}))
		b.Run(fmt.Sprint(size), func(b *testing.B) { codetest.Benchmark(b, code.NewEncoder(), code.NewDecoder(Options{}), 0) })
	}
}
