// Package qcsp holds the blocks that send and receive quasi-cyclic short packets.
package qcsp
