package enumerate_test

import (
	"context"
	"fmt"
	"log"

	"github.com/focount/focount/enumerate"
	"github.com/focount/focount/graph"
)

func ExampleMatchings() {
	g, err := graph.Generate("path:6")
	if err != nil {
		log.Fatal(err)
	}
	for matching, err := range enumerate.Matchings(context.Background(), g, enumerate.Options{Sizes: enumerate.Exactly(2)}) {
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(g.Edges()[matching[0]], g.Edges()[matching[1]])
	}
	// Output:
	// [0 1] [3 4]
	// [0 1] [4 5]
	// [1 2] [4 5]
}

func ExampleCount() {
	g, err := graph.Generate("petersen")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(enumerate.Count(context.Background(), g, enumerate.CountOptions{}))
	// Output: [1 15 15 5] <nil>
}
