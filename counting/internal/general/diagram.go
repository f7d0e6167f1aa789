package general

// A diagram maps each choice of a set's members in the bag to a pool. One true
// leaf settles the quantifier, so it makes the whole diagram true.

func (s *store) branch(position int, without, with ref) ref {
	switch {
	case without == with:
		return with
	case without == yes || with == yes:
		return yes
	}
	return s.intern(head{kind: branchNode, x: uint8(position)}, without, with)
}

// asks returns the position that a diagram starts with, or -1 for a leaf.
func (s *store) asks(d ref) int {
	if n := s.at(d); n.kind == branchNode {
		return int(n.x)
	}
	return -1
}

// split returns the first position that either diagram asks about, and what
// becomes of each without and with that vertex.
func (s *store) split(a, b ref) (position int, as, bs [2]ref) {
	p, q := s.asks(a), s.asks(b)
	as, bs = [2]ref{a, a}, [2]ref{b, b}
	if p >= q && p >= 0 {
		as = [2]ref(s.at(a).words)
	}
	if q >= p && q >= 0 {
		bs = [2]ref(s.at(b).words)
	}
	return max(p, q), as, bs
}

// choose returns the diagram that is a without the vertex at a position, and b
// with it. Neither asks about that position.
func (s *store) choose(position int, a, b ref) ref {
	top, as, bs := s.split(a, b)
	if a == b || a == yes || top < position {
		return s.branch(position, a, b)
	}
	// A key must not start with no.
	op := chooseOp + operation(position)<<32
	if r, ok := s.recall(op, a.not(), b); ok {
		return r
	}
	r := s.branch(top, s.choose(position, as[0], bs[0]), s.choose(position, as[1], bs[1]))
	return s.remember(op, a.not(), b, r)
}

// union returns the diagram with the witnesses of both. It also takes two pools that need one witness.
func (s *store) union(a, b ref) ref {
	a, b = min(a, b), max(a, b)
	switch a {
	case no, b:
		return b
	case yes:
		return yes
	}
	if r, ok := s.recall(unionOp, a, b); ok {
		return r
	}
	top, as, bs := s.split(a, b)
	if top >= 0 {
		return s.remember(unionOp, a, b, s.branch(top, s.union(as[0], bs[0]), s.union(as[1], bs[1])))
	}
	return s.remember(unionOp, a, b, s.addPools(1, a, b))
}
