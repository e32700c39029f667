package simd

import "math"

const (
	// llrLimit stands in for infinite log-likelihoods, and its negative for NaN.
	llrLimit = 1e30
	// llrRange is how many nats under the likeliest a value can be. A symbol
	// that is certain but wrong can then still be overruled by its checks.
	llrRange = 15
	// CostPerNat is the resolution of [Costs].
	CostPerNat = 8
)

func limitLLR(llr float32) float32 {
	switch {
	case llr > llrLimit:
		return llrLimit
	case llr > -llrLimit:
		return llr
	}
	return -llrLimit
}

// convertLLRs converts how far each log-likelihood is under the largest of its q.
func convertLLRs[T any](dst []T, llr []float32, q int, convert func(nats float64) T) {
	for first := 0; first < len(llr); first += q {
		message, top := llr[first:first+q], float32(-llrLimit)
		for _, value := range message {
			if value > top {
				top = limitLLR(value)
			}
		}
		for v, value := range message {
			dst[first+v] = convert(float64(min(top-limitLLR(value), llrRange)))
		}
	}
}

func countMessages(dst, src, q int) int {
	if dst != src || src == 0 || src%q != 0 || q&(q-1) != 0 {
		panic("simd: the slices are not the same whole number of messages")
	}
	return src / q
}

// Likelihoods turns runs of q log-likelihoods into likelihoods, the largest of each run being 1.
func Likelihoods(dst, llr []float32, q int) {
	switch count := countMessages(len(dst), len(llr), q); fecLevel(q) {
	case AVX512:
		likelihoodsAVX512(&dst[0], &llr[0], count)
	case AVX2:
		likelihoodsAVX2(&dst[0], &llr[0], count)
	default:
		for first := 0; first < len(llr); first += q {
			likelihoodsLoop(dst[first:][:q], llr[first:][:q])
		}
	}
}

// Costs turns runs of q log-likelihoods into costs, the likeliest of each run costing 0.
func Costs(dst []uint8, llr []float32, q int) {
	switch count := countMessages(len(dst), len(llr), q); fecLevel(q) {
	case AVX512:
		costsAVX512(&dst[0], &llr[0], count)
	case AVX2:
		costsAVX2(&dst[0], &llr[0], count)
	default:
		convertLLRs(dst, llr, q, func(nats float64) uint8 { return uint8(math.RoundToEven(nats * CostPerNat)) })
	}
}
