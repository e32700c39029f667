// Package mimo holds the blocks that work across several antennas.
package mimo
