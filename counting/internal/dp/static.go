package dp

import (
	"context"
	"maps"
	"math"
	"slices"

	"github.com/focount/focount/counting/internal/modal"
	"github.com/focount/focount/counting/internal/task"
	"github.com/focount/focount/internal/brute"
	"github.com/focount/focount/internal/limit"
	"github.com/focount/focount/internal/logic"
)

// classification is the values of a query's static formulas on one structure.
type classification struct {
	world modal.World
	// classOf is by sort and element. It is nil for a sort with one class.
	classOf [2][]uint16
}

// maxStatic leaves room for the choice bits in a letter.
const maxStatic = 64 - modal.MaxHead

func classifyElements(ctx context.Context, rules *modal.Rules, t *task.Task) (c classification, err error) {
	if max(len(rules.Sentences), len(rules.Static[logic.Vertex]), len(rules.Static[logic.Edge])) > maxStatic {
		return c, modal.ErrTooLarge
	}
	sentences, err := evaluateAll(ctx, rules.Sentences, 1, t)
	if err != nil {
		return c, err
	}
	c.world.Sentences = sentences[0]
	for sort, count := range [...]int{t.Graph.Order(), t.Graph.Size()} {
		if len(rules.Static[sort]) == 0 {
			c.world.Classes[sort] = []uint64{0}
			continue
		}
		values, err := evaluateAll(ctx, rules.Static[sort], count, t)
		if err != nil {
			return c, err
		}
		distinct := map[uint64]bool{}
		for _, value := range values {
			if distinct[value] = true; len(distinct) > math.MaxUint16 {
				return c, limit.Errorf("engine dp takes at most %d combinations of labels", math.MaxUint16)
			}
		}
		c.world.Classes[sort], c.classOf[sort] = slices.Sorted(maps.Keys(distinct)), make([]uint16, count)
		for element, value := range values {
			class, _ := slices.BinarySearch(c.world.Classes[sort], value)
			c.classOf[sort][element] = uint16(class)
		}
	}
	return c, nil
}

// evaluateAll returns for each element a bit for each formula.
func evaluateAll(ctx context.Context, formulas []*logic.Formula, elements int, t *task.Task) ([]uint64, error) {
	values := make([]uint64, elements)
	for bit, f := range formulas {
		truth, err := evaluate(ctx, f, t)
		if err != nil {
			return nil, err
		}
		for element := range values {
			if truth[element] {
				values[element] |= 1 << bit
			}
		}
	}
	return values, nil
}

func evaluate(ctx context.Context, f *logic.Formula, t *task.Task) ([]bool, error) {
	switch {
	case f.Op == logic.Label:
		return t.Labels[f.N], nil
	case f.Op == logic.Exists && f.Kids[0].Op == logic.True:
		return []bool{[...]int{t.Graph.Order(), t.Graph.Size()}[f.A.Sort()] >= f.N}, nil
	}
	return bruteEvaluate(f, t), ctx.Err()
}

func bruteEvaluate(f *logic.Formula, t *task.Task) []bool {
	if len(f.Free) == 0 {
		return []bool{brute.Holds(&logic.Query{Body: f}, t.Structure, nil)}
	}
	b := logic.NewBuilder()
	v := logic.NewVar(0, f.Free[0].Sort())
	q := &logic.Query{Head: []logic.Var{v}, Body: b.Replace(b.Import(f), f.Free[0], v)}
	out := make([]bool, [...]int{t.Graph.Order(), t.Graph.Size()}[v.Sort()])
	for i := range out {
		out[i] = brute.Holds(q, t.Structure, logic.Assignment{{int32(i)}})
	}
	return out
}
