package task

import "math/big"

// Residues is a list of counts that is known modulo a number. Counts past its end are 0.
type Residues struct {
	Counts  []*big.Int
	Modulus *big.Int
}

// NoResidues returns the knowledge of nothing.
func NoResidues() Residues { return Residues{Modulus: big.NewInt(1)} }

// Combine applies the Chinese remainder theorem. It reports false if the moduli share a factor.
func (r Residues) Combine(other Residues) (Residues, bool) {
	inverse := new(big.Int).ModInverse(r.Modulus, other.Modulus)
	if inverse == nil {
		return Residues{}, false
	}
	both := Residues{make([]*big.Int, max(len(r.Counts), len(other.Counts))), new(big.Int).Mul(r.Modulus, other.Modulus)}
	for i := range both.Counts {
		known, x := r.count(i), other.count(i)
		x.Mul(x.Sub(x, known), inverse).Mod(x, other.Modulus)
		both.Counts[i] = x.Add(x.Mul(x, r.Modulus), known)
	}
	return both, true
}

func (r Residues) count(i int) *big.Int {
	if i >= len(r.Counts) {
		return new(big.Int)
	}
	return new(big.Int).Mod(r.Counts[i], r.Modulus)
}
