package console

import (
	"fmt"
	"math/big"
	"strings"
)

// SizeTable lays out counts by size, with bars where the terminal has room for them.
func SizeTable(counts []*big.Int, total *big.Int, columns int) string {
	greatest := big.NewInt(1)
	for _, count := range counts {
		if count.Cmp(greatest) > 0 {
			greatest = count
		}
	}
	sizeWidth := max(len("total"), len(fmt.Sprint(len(counts))))
	countWidth := max(len("count"), len(total.String()))
	room := min(columns-sizeWidth-countWidth-5, 50)
	if room < 0 {
		countWidth = 0
	}
	var table strings.Builder
	row := func(size, count, bar string) {
		table.WriteString(strings.TrimRight(fmt.Sprintf("%*s  %*s  %s", sizeWidth, size, countWidth, count, bar), " ") + "\n")
	}
	row("size", "count", "")
	for size, count := range counts {
		row(fmt.Sprint(size), count.String(), bar(count, greatest, room))
	}
	row("total", total.String(), "")
	return table.String()
}

// bar draws count/greatest of the room, and at least a sliver for any count but 0.
func bar(count, greatest *big.Int, room int) string {
	if room < 4 || count.Sign() == 0 {
		return ""
	}
	scaled := new(big.Int).Mul(count, big.NewInt(int64(room*8)))
	eighths := max(int(scaled.Quo(scaled, greatest).Int64()), 1)
	return strings.Repeat("█", eighths/8) + string([]rune(" ▏▎▍▌▋▊▉")[eighths%8])
}
