package publish

import (
	"slices"
	"testing"
)

// The fixture is in takt-published/1. Never make it anew.
func TestTheFirstFormatOfTheLedgerOpens(t *testing.T) {
	l, err := openLedger("testdata/format1", "broker press")
	if err != nil || !slices.Equal(l.list(), []string{"mem.parts", "rio.di[1]"}) {
		t.Errorf("it lists %q, %v", l.list(), err)
	}
}
