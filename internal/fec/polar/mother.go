package polar

import (
	"math/bits"
	"slices"
)

const (
	minLevels, maxDownlinkLevels, maxUplinkLevels = 5, 9, 10
	// parityPeriod is the length of the parity register: a parity-check bit
	// sums the earlier block bits whose places are the same modulo this.
	parityPeriod = 5
)

// role is what one input of the transform carries.
type role uint8

const (
	frozen role = iota
	information
	parityCheck
)

// mother is the code of one segment: a transform of 2^levels bits, and its rate matching.
type mother struct {
	levels int
	roles  []role
	// order gives, for each information input in turn, its place in the block (the message and its CRC).
	order []int
	// sent gives each coded bit's place in the codeword. The shortened places are always 0.
	sent, shortened []int
}

func newMother(blockBits, parityChecks, codedBits int, uplink bool) *mother {
	m := &mother{levels: chooseLevels(blockBits, codedBits, uplink)}
	unusable := m.matchRate(blockBits, codedBits)
	m.assignRoles(unusable, blockBits, parityChecks)
	if uplink {
		m.sent = interleaveTriangle(m.sent)
		for i := range blockBits {
			m.order = append(m.order, i)
		}
		return m
	}
	for _, place := range inputPattern {
		if place := int(place) - (len(inputPattern) - blockBits); place >= 0 {
			m.order = append(m.order, place)
		}
	}
	return m
}

func ceilLog2(n int) int { return bits.Len(uint(n - 1)) }

// chooseLevels follows section 5.3.1.
func chooseLevels(blockBits, codedBits int, uplink bool) int {
	levels, most := ceilLog2(codedBits), maxDownlinkLevels
	if 16*codedBits <= 9<<levels && 16*blockBits < 9*codedBits {
		levels--
	}
	if uplink {
		most = maxUplinkLevels
	}
	return max(min(levels, ceilLog2(8*blockBits), most), minLevels)
}

// matchRate repeats, punctures or shortens (5.4.1.1 and 5.4.1.2), and returns the inputs which that rules out.
func (m *mother) matchRate(blockBits, codedBits int) (unusable []bool) {
	length := 1 << m.levels
	buffer, part := make([]int, length), length/len(subBlockPattern)
	for i := range buffer {
		buffer[i] = subBlockPattern[i/part]*part + i%part
	}
	unusable = make([]bool, length)
	var unsent []int
	switch {
	case codedBits >= length:
	case 16*blockBits <= 7*codedBits:
		unsent, buffer = buffer[:length-codedBits], buffer[length-codedBits:]
		weak := 3*length/4 - codedBits/2
		if 4*codedBits < 3*length {
			weak = 9*length/16 - codedBits/4
		}
		for i := range weak {
			unusable[i] = true
		}
	default:
		unsent = buffer[codedBits:]
		m.shortened = unsent
	}
	for _, place := range unsent {
		unusable[place] = true
	}
	for i := range codedBits {
		m.sent = append(m.sent, buffer[i%length])
	}
	return unusable
}

// assignRoles follows section 5.3.1.2.
func (m *mother) assignRoles(unusable []bool, blockBits, parityChecks int) {
	var best []int
	for _, input := range slices.Backward(reliabilityOrder[:]) {
		if int(input) < len(unusable) && !unusable[input] && len(best) < blockBits+parityChecks {
			best = append(best, int(input))
		}
	}
	m.roles = make([]role, len(unusable))
	for _, input := range best {
		m.roles[input] = information
	}
	checks := best[blockBits:]
	if parityChecks > 0 && len(m.sent)-blockBits+3 > 192 {
		// One moves to the most reliable of the lightest rows.
		checks[0] = slices.MinFunc(best[:blockBits], func(a, b int) int { return bits.OnesCount(uint(a)) - bits.OnesCount(uint(b)) })
	}
	for _, input := range checks {
		m.roles[input] = parityCheck
	}
}

// interleaveTriangle writes a triangle by rows and reads it by columns (5.4.1.3).
func interleaveTriangle(places []int) (interleaved []int) {
	side := 1
	for side*(side+1)/2 < len(places) {
		side++
	}
	for column := range side {
		for row, i := 0, column; row < side-column && i < len(places); row, i = row+1, i+side-row {
			interleaved = append(interleaved, places[i])
		}
	}
	return interleaved
}
