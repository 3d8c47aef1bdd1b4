package record_test

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"takt/runtime/record"
)

func TestTheZerosOfAPowerCutEndAFileAndTheNextRunReplays(t *testing.T) {
	_, file := recordSmall(t, wait(3*time.Second))
	whole, _ := os.ReadFile(file)
	all, _ := open(t, file).Replay(t.Context(), record.Replay{})
	dir := t.TempDir()
	_ = os.WriteFile(filepath.Join(dir, "2.takt"), whole, 0o600)
	var before uint64
	for kept := 0; kept < len(whole); kept += 17 {
		for _, zeros := range []int{len(whole) - kept, 9000} {
			_ = os.WriteFile(filepath.Join(dir, "1.takt"), slices.Concat(whole[:kept], make([]byte, zeros)), 0o600)
			result, err := open(t, dir).Replay(t.Context(), record.Replay{})
			if err != nil || result.Cycles < max(all.Cycles, before) || kept > 20 && !strings.Contains(strings.Join(result.Notes, ""), "power cut") {
				t.Fatalf("%d bytes and %d zeros: %+v: %v", kept, zeros, result, err)
			}
			before = result.Cycles
		}
	}
	if before < 2*all.Cycles-6 {
		t.Errorf("a cut in the last block leaves %d of twice %d cycles", before, all.Cycles)
	}
}
