package graph_test

import (
	"context"
	"fmt"
	"log"
	"strings"

	"github.com/focount/focount/graph"
)

func ExampleReader() {
	file := strings.NewReader("Source,Target\nAnn,Bob\nBob,Ann\nBob,Cy\n")
	reader := graph.NewReader(file, graph.ReadOptions{Name: "friends.csv"})
	g, err := reader.Next(context.Background())
	if err != nil {
		log.Fatal(err)
	}
	for _, e := range g.Edges() {
		fmt.Println(g.Name(e[0]), g.Name(e[1]))
	}
	fmt.Println(reader.Notes())
	// Output:
	// Ann Bob
	// Bob Cy
	// [friends.csv: merged 1 repeated or reversed edge]
}
