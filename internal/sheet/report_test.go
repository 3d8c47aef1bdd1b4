package sheet

import (
	"strings"
	"testing"
	"time"
)

func TestAReportKeepsTextsTextsAndNumbersNumbers(t *testing.T) {
	row := []any{time.Date(2026, 3, 1, 14, 30, 5, 7e8, time.UTC), -1.5, int64(7), "1.5", "007", "1E5", "3-4", "MAR1", "true", "=A1", "a;b,c", "Lot 7", "6204 RS"}
	for semicolons, want := range map[bool]string{
		false: `2026-03-01 14:30:05,-1.5,7,'1.5,'007,'1E5,'3-4,'MAR1,'true,'=A1,"a;b,c",Lot 7,6204 RS`,
		true:  `2026-03-01 14:30:05;-1,5;7;'1.5;'007;'1E5;'3-4;'MAR1;'true;'=A1;"a;b,c";Lot 7;6204 RS`,
	} {
		var out strings.Builder
		w := NewReport(&out, semicolons)
		if _, err := w.Row(row...), w.Flush(); err != nil || out.String() != "\ufeff"+want+"\n" {
			t.Errorf("%v: %s", err, &out)
		}
	}
}

func TestAReportQuotesEitherSeparatorAndHasNoControlBytes(t *testing.T) {
	for semicolons, separator := range map[bool]string{false: ",", true: ";"} {
		var out strings.Builder
		w := NewReport(&out, semicolons)
		want := strings.Join([]string{`"a;=1+1"`, `"a,b"`, `"""a"""`, "a\ufffd\ufffdb c d", "' =1"}, separator)
		if _, err := w.Row("a;=1+1", "a,b", `"a"`, "a\x00\x1bb\tc\nd", "\v=1"), w.Flush(); err != nil || out.String() != "\ufeff"+want+"\n" {
			t.Errorf("%v: %q", err, &out)
		}
	}
}
