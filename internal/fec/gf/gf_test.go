package gf

import "testing"

// longProduct multiplies two polynomials and reduces them, with no tables.
func longProduct(a, b, q int) (product int) {
	for ; b > 0; b >>= 1 {
		product ^= a * (b & 1)
		if a <<= 1; a >= q {
			a ^= polynomials[q]
		}
	}
	return product
}

func TestArithmeticOfEveryField(t *testing.T) {
	for q := 4; q <= MaxSize; q *= 2 {
		f, err := New(q)
		if err != nil || f.Size() != q || 1<<f.Bits() != q {
			t.Fatalf("GF(%d): %v", q, err)
		}
		for a := range q {
			for b := range q {
				if got, want := f.Mul(uint8(a), uint8(b)), longProduct(a, b, q); int(got) != want {
					t.Fatalf("GF(%d): %d * %d = %d, want %d", q, a, b, got, want)
				}
			}
			if a := uint8(a); a != 0 && (f.Mul(a, f.Inv(a)) != 1 || f.Power(int(f.PowerIndex(a))-1) != a) {
				t.Fatalf("GF(%d): %d has a wrong inverse or power index", q, a)
			}
		}
	}
}

func TestOtherSizesAreRefused(t *testing.T) {
	for _, q := range []int{-4, 0, 2, 63, 512} {
		if _, err := New(q); err == nil {
			t.Errorf("GF(%d) was accepted", q)
		}
	}
}
