package panel

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"takt/internal/diag"
)

var colourCode = regexp.MustCompile(`^(#([0-9a-f]{3,4}|[0-9a-f]{6}|[0-9a-f]{8})|(rgb|hsl)a?\([\d\s.,%/]+\))$`)

// colourNames is a list, since a browser passes over a misspelt name, and an alarm's colour would then never show.
var colourNames = strings.Fields(`none transparent black white gray grey silver dimgray dimgrey darkgray darkgrey lightgray lightgrey slategray
	gainsboro whitesmoke red darkred crimson maroon orangered orange darkorange gold yellow olive brown green darkgreen lightgreen lime limegreen
	teal cyan aqua blue darkblue lightblue navy skyblue steelblue magenta fuchsia purple violet pink`)

func checkColour(colour string) error {
	if colourCode.MatchString(colour) || slices.Contains(colourNames, colour) {
		return nil
	}
	return fmt.Errorf("%.40q is not a colour that a mimic knows%s", colour, cmp.Or(diag.Suggest(colour, colourNames), "; write it as in #c81e1e"))
}
