package simd

// TurboStates is the number of states of LTE's constituent code.
const TurboStates = 8

// Unreachable is the metric of a state that a trellis cannot be in.
const Unreachable = -1e30

// StateMetrics holds twice the log-likelihood of each state, up to a constant.
type StateMetrics [TurboStates]float32

// TurboStep is one step of that code: feedback 13 and parity 15, in octal.
func TurboStep(state, bit uint8) (next, parity uint8) {
	feedback := (bit ^ state ^ state>>1) & 1
	return feedback<<2 | state>>1, (feedback ^ state ^ state>>2) & 1
}

// MaxLogMAP sets extrinsic to what the rest of that trellis says of each input,
// from the LLRs of its inputs and parities. Their number must be a multiple of 8.
//
// It fills forward and backward, which are one longer, from the first metrics
// of forward and the last of backward. State 0 must be reachable in both.
func MaxLogMAP(extrinsic, inputs, parities []float32, forward, backward []StateMetrics) {
	steps := len(extrinsic)
	if steps == 0 || steps%TurboStates != 0 || len(inputs) != steps || len(parities) != steps ||
		len(forward) != steps+1 || len(backward) != steps+1 {
		panic("simd: the lengths of a trellis do not agree")
	}
	if level == Portable {
		maxLogMAPPortable(extrinsic, inputs, parities, forward, backward)
		return
	}
	table := &turboTable[0].others[0][0]
	turboRecursionsAVX2(&inputs[0], &parities[0], &forward[0][0], &backward[0][0], steps, table)
	turboExtrinsicsAVX2(&extrinsic[0], &parities[0], &forward[0][0], &backward[0][0], steps, table, 0.5)
}

// turboBranches describes the two branches on one side of each state. Their parities always differ.
type turboBranches struct {
	// others is the state at the far end, for each input.
	others [2][TurboStates]uint32
	// paritySign is 1 where input 0 has parity 0, and otherwise -1.
	paritySign [TurboStates]float32
}

// turboTable holds the branches into each state, then those out of it.
var turboTable = func() (table [2]turboBranches) {
	for state := range uint8(TurboStates) {
		for bit := range uint8(2) {
			next, parity := TurboStep(state, bit)
			sign := 1 - 2*float32(parity^bit)
			table[0].others[bit][next], table[0].paritySign[next] = uint32(state), sign
			table[1].others[bit][state], table[1].paritySign[state] = uint32(next), sign
		}
	}
	return table
}()

func (m *StateMetrics) normalise() {
	first := m[0]
	for state := range m {
		m[state] -= first
	}
}

// maxLogMAPPortable is TurboStep written out. A branch gains same when its
// input and parity are both 0, and differ when only its parity is 1.
func maxLogMAPPortable(extrinsic, inputs, parities []float32, forward, backward []StateMetrics) {
	for k, input := range inputs {
		same, differ, a, next := input+parities[k], input-parities[k], &forward[k], &forward[k+1]
		next[0], next[4] = max(a[0]+same, a[1]-same), max(a[1]+same, a[0]-same)
		next[1], next[5] = max(a[3]+differ, a[2]-differ), max(a[2]+differ, a[3]-differ)
		next[2], next[6] = max(a[4]+differ, a[5]-differ), max(a[5]+differ, a[4]-differ)
		next[3], next[7] = max(a[7]+same, a[6]-same), max(a[6]+same, a[7]-same)
		if k%TurboStates == TurboStates-1 {
			next.normalise()
		}
	}
	for k := len(inputs) - 1; k >= 0; k-- {
		parity, a, b, before := parities[k], &forward[k], &backward[k+1], &backward[k]
		same, differ := inputs[k]+parity, inputs[k]-parity
		before[0], before[1] = max(b[0]+same, b[4]-same), max(b[4]+same, b[0]-same)
		before[2], before[3] = max(b[5]+differ, b[1]-differ), max(b[1]+differ, b[5]-differ)
		before[4], before[5] = max(b[2]+differ, b[6]-differ), max(b[6]+differ, b[2]-differ)
		before[6], before[7] = max(b[7]+same, b[3]-same), max(b[3]+same, b[7]-same)
		if k%TurboStates == 0 {
			before.normalise()
		}
		zero := max(max(a[0]+b[0], a[1]+b[4], a[6]+b[7], a[7]+b[3])+parity, max(a[2]+b[5], a[3]+b[1], a[4]+b[2], a[5]+b[6])-parity)
		one := max(max(a[0]+b[4], a[1]+b[0], a[6]+b[3], a[7]+b[7])-parity, max(a[2]+b[1], a[3]+b[5], a[4]+b[6], a[5]+b[2])+parity)
		extrinsic[k] = (zero - one) / 2
	}
}
