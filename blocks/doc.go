// Package blocks is the contract between a DSP block and whatever runs it.
//
// A block is declared once, as a [Spec]. Its flags, help, flowgraph checks, GRC
// file and reference page all come from that declaration. A block never sees a
// socket, all its methods are called from one goroutine, and its output must
// not depend on how its input is cut into chunks.
package blocks
