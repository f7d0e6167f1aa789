package counting_test

import (
	"context"
	"fmt"
	"log"
	"math/rand/v2"

	"github.com/focount/focount/counting"
	"github.com/focount/focount/fo"
	"github.com/focount/focount/graph"
)

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

func Example() {
	query, err := fo.Builtin("induced-matchings")
	if err != nil {
		log.Fatal(err)
	}
	g, err := graph.Generate("petersen")
	if err != nil {
		log.Fatal(err)
	}
	counter, err := counting.New(query, counting.Options{Goal: counting.BySize})
	if err != nil {
		log.Fatal(err)
	}
	result, err := counter.Count(context.Background(), g)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Count, result.BySize)
	// Output: 36 [1 15 15 5]
}

// One Counter serves many graphs.
func ExampleCounter_Count() {
	query := must(fo.Parse("independent", "param k  query {x[1..k]} := and{1 <= i < j <= k} !adj(x[i], x[j])"))
	counter := must(counting.New(query, counting.Options{K: new(2)}))
	for _, name := range []string{"path:5", "cycle:5", "complete:5"} {
		fmt.Println(name, must(counter.Count(context.Background(), must(graph.Generate(name)))).Count)
	}
	// Output:
	// path:5 6
	// cycle:5 5
	// complete:5 0
}

func ExampleCounter_Plan() {
	query := must(fo.Parse("red", "label Red: vertex  query (x) := exists y . adj(x, y) & Red(y)"))
	path := must(graph.New(4, [][2]int32{{0, 1}, {1, 2}, {2, 3}}))
	input := counting.Input{Graph: path, Labels: map[string][]bool{"Red": {false, true, false, false}}}

	plan := must(must(counting.New(query, counting.Options{})).Plan(context.Background(), input))
	fmt.Println(must(plan.Run(context.Background())).Count)
	// Output: 2
}

func ExampleCounter_Solutions() {
	counter := must(counting.New(must(fo.Builtin("dominating-sets")), counting.Options{Goal: counting.Smallest}))
	g := must(graph.Generate("path:6"))
	for solution, err := range counter.Solutions(context.Background(), counting.Input{Graph: g}) {
		for _, v := range must(solution, err)[0] {
			fmt.Println(g.Name(v))
		}
	}
	// Output:
	// 2
	// 5
}

func ExampleCounter_Sample() {
	counter := must(counting.New(must(fo.Builtin("perfect-matchings")), counting.Options{}))
	input := counting.Input{Graph: must(graph.Generate("grid:8x8"))}
	for solution, err := range counter.Sample(context.Background(), input, rand.NewPCG(1, 2)) {
		fmt.Println(len(must(solution, err)[0]), "dominoes")
		break
	}
	// Output: 32 dominoes
}

func ExampleMerge() {
	counter := must(counting.New(must(fo.Builtin("induced-matchings")), counting.Options{}))
	input := counting.Input{Graph: must(graph.Generate("buckyball")), Shards: 3}
	var parts []counting.Part
	for input.Shard = 0; input.Shard < input.Shards; input.Shard++ { // each could run on another machine
		plan := must(counter.Plan(context.Background(), input))
		parts = append(parts, must(plan.RunPart(context.Background())))
	}
	fmt.Println(must(counting.Merge(parts...)).Count)
	// Output: 3286426080
}
