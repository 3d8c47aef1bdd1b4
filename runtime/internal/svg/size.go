package svg

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
)

var (
	length = regexp.MustCompile(`^(\d*\.?\d+)([a-z]*)$`)
	pixels = map[string]float64{"": 1, "px": 1, "pt": 96.0 / 72, "pc": 16, "in": 96, "cm": 96 / 2.54, "mm": 96 / 25.4}
)

// inPixels returns 0 for what is not a fixed length.
func inPixels(text string) float64 {
	m := length.FindStringSubmatch(text)
	if m == nil {
		return 0
	}
	n, _ := strconv.ParseFloat(m[1], 64) // the pattern has seen to it
	return n * pixels[m[2]]
}

func (c *cleaner) makeScalable(top *Node) error {
	if top.Get("viewBox") == "" {
		width, height := inPixels(top.Get("width")), inPixels(top.Get("height"))
		if width == 0 || height == 0 {
			return c.problem(top.Line, `the drawing has no size; give <svg> one, as in viewBox="0 0 400 300"`)
		}
		top.Set("viewBox", fmt.Sprintf("0 0 %.6g %.6g", width, height))
	}
	top.remove("x", "y", "width", "height")
	return nil
}

// checkCopies counts the elements as a browser makes them. A few <use> of one another can stand for billions.
func (c *cleaner) checkCopies(top *Node) error {
	const most = 4 * maxElements
	byID, sizes := map[string]*Node{}, map[*Node]int{}
	top.Walk(func(n *Node) {
		if id := n.Get("id"); id != "" && byID[id] == nil {
			byID[id] = n
		}
	})
	var size func(n *Node) int
	size = func(n *Node) int {
		if n == nil || sizes[n] != 0 {
			return sizes[n]
		}
		sizes[n] = most // for a copy that is inside its own original
		total := 1
		if n.Name == "use" {
			total += size(byID[strings.TrimPrefix(n.Get("href"), "#")])
		}
		for _, child := range n.Children {
			total += size(child)
		}
		sizes[n] = min(total, most)
		return sizes[n]
	}
	if size(top) == most {
		return c.problem(top.Line, "with the copies that <use> makes, the drawing has more than %d elements; use fewer, and none inside its own original", most)
	}
	return nil
}
