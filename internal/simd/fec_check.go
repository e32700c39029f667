package simd

import "unsafe"

// Belief is what a message holds for each of q values: a likelihood or a cost.
type Belief interface{ float32 | uint8 }

// Link joins a parity check to one of its symbols. The check's reply to a link
// is what the other links' In say about the exclusive or of their symbols.
type Link[T Belief] struct {
	// Out becomes the reply, combined with Prior and moved by Permutation. It may be this link's In.
	In, Prior, Out []T
	Permutation    *Permutation
	// Decision, unless nil, becomes the best value by In and the reply together; in a tie, the highest.
	Decision *uint8
}

// kernelLink holds the addresses of a Link's fields, in their order.
type kernelLink = [5]*byte

// Check is a parity check whose links have been checked once and for all.
type Check[T Belief] struct {
	q         int
	links     []Link[T]
	addresses []kernelLink
	scratch   []T
}

// NewScratch returns working space that checks of up to that degree may share.
func NewScratch[T Belief](degree, q int) []T { return make([]T, 2*degree*q) }

// NewCheck returns the check on two or more links.
func NewCheck[T Belief](links []Link[T], scratch []T) Check[T] {
	if len(links) < 2 {
		panic("simd: a check needs two links")
	}
	q := len(links[0].In)
	c := Check[T]{q: q, links: links, scratch: scratch[:2*len(links)*q]}
	address := func(message []T) *byte { return (*byte)(unsafe.Pointer(&message[0])) }
	for _, link := range links {
		if len(link.In) != q || len(link.Prior) != q || len(link.Out) != q || len(link.Permutation.targets) != q {
			panic("simd: a check's messages differ in length")
		}
		c.addresses = append(c.addresses, kernelLink{address(link.In), address(link.Prior), address(link.Out), link.Permutation.address(), link.Decision})
	}
	return c
}

// slot returns the i-th message of the scratch space.
func (c *Check[T]) slot(i int) []T { return c.scratch[i*c.q:][:c.q] }
