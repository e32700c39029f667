package simd

import "math"

// These are the steps of belief propagation, for fields that have no kernel for a whole check.

// leastLooped is the shortest message that fills a vector.
const leastLooped = 16

// loopLevel returns the level at which loops over q values run.
func loopLevel(q int) Level {
	if q < leastLooped {
		return Portable
	}
	return level
}

func likelihoodsLoop(dst, llr []float32) {
	switch q := len(llr); loopLevel(q) {
	case AVX512:
		likelihoodsLoopAVX512(&dst[:q][0], &llr[0], q)
	case AVX2:
		likelihoodsLoopAVX2(&dst[:q][0], &llr[0], q)
	default:
		convertLLRs(dst, llr, q, func(nats float64) float32 { return float32(math.Exp(-nats)) })
	}
}

// hadamard is the unscaled Walsh-Hadamard transform of 4 or more values. dst may be src.
func hadamard(dst, src []float32) {
	switch q := len(src); loopLevel(q) {
	case AVX512:
		hadamardLoopAVX512(&dst[:q][0], &src[0], q)
	case AVX2:
		hadamardLoopAVX2(&dst[:q][0], &src[0], q)
	default:
		hadamardPortable(dst[:q], src)
	}
}

func hadamardPortable(dst, src []float32) {
	for i := 0; i+4 <= len(src); i += 4 {
		in, out := (*[4]float32)(src[i:]), (*[4]float32)(dst[i:])
		a, b, c, d := in[0]+in[1], in[0]-in[1], in[2]+in[3], in[2]-in[3]
		out[0], out[1], out[2], out[3] = a+c, b+d, a-c, b-d
	}
	for step := 4; step < len(dst); step *= 2 {
		for i := 0; i < len(dst); i += 2 * step {
			low, high := dst[i:][:step], dst[i+step:][:step]
			for j := range low {
				low[j], high[j] = low[j]+high[j], low[j]-high[j]
			}
		}
	}
}

func scaleMessage(message []float32, scale float32) {
	switch q := len(message); loopLevel(q) {
	case AVX512:
		scaleLoopAVX512(&message[0], q, scale)
	case AVX2:
		scaleLoopAVX2(&message[0], q, scale)
	default:
		for v := range message {
			message[v] *= scale
		}
	}
}

// multiplyMessages multiplies two messages value by value. dst may be either.
func multiplyMessages(dst, a, b []float32) {
	q := len(dst)
	switch a, b = a[:q], b[:q]; loopLevel(q) {
	case AVX512:
		multiplyLoopAVX512(&dst[0], &a[0], &b[0], q)
	case AVX2:
		multiplyLoopAVX2(&dst[0], &a[0], &b[0], q)
	default:
		for v := range dst {
			dst[v] = a[v] * b[v]
		}
	}
}

// deliver uses up a check's reply to a link.
func deliver(link *Link[float32], reply []float32) {
	// Positive floats order as integers do, so each carries its index in its lowest bits through the maximum.
	q := len(reply)
	floor, indexBits, best := replyFloor(q), uint32(q-1), uint32(0)
	switch loopLevel(q) {
	case AVX512:
		best = deliverLoopAVX512(&reply[0], &link.In[0], &link.Prior[0], q, floor, ^indexBits)
	case AVX2:
		best = deliverLoopAVX2(&reply[0], &link.In[0], &link.Prior[0], q, floor, ^indexBits)
	default:
		for v, likelihood := range reply {
			if likelihood < floor {
				likelihood = floor
			}
			best = max(best, math.Float32bits(likelihood*link.In[v])&^indexBits|uint32(v))
			reply[v] = likelihood * link.Prior[v]
		}
	}
	if link.Decision != nil {
		*link.Decision = uint8(best & indexBits)
	}
	link.Permutation.Floats(link.Out, reply)
}

// gatherMessage sets dst[v] to src[sources[v]].
func gatherMessage(dst, src []float32, sources []uint8) {
	switch q := len(sources); loopLevel(q) {
	case AVX512:
		gatherLoopAVX512(&dst[0], &src[0], &sources[0], q)
	case AVX2:
		gatherLoopAVX2(&dst[0], &src[0], &sources[0], q)
	default:
		for v, source := range sources {
			dst[v] = src[source]
		}
	}
}
