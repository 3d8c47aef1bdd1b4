package sheet_test

import (
	"errors"
	"strings"
	"testing"

	"takt/internal/sheet"
)

type value struct{ text, printed string }

func (v value) IsSet() bool    { return v.printed != "" }
func (v value) Text() string   { return v.text }
func (v value) String() string { return v.printed }

func TestTextStaysTextAndNumbersStayNumbers(t *testing.T) {
	var out strings.Builder
	w := sheet.NewWriter(&out)
	err := errors.Join(
		w.Heading("=a", "b"),
		w.Row("=1+1", "+49", "-5", "@x", "\t=1", " =1", "a=1", "a,\"b\"\n=c", ""),
		w.Row(-5, int64(-6), -0.25, uint64(7), true, nil),
		w.Row(value{"-1", "-1"}, value{"", "-1"}, value{}, errors.New("=odd")),
		w.Flush(),
	)
	want := "'=a,b\n" +
		"'=1+1,'+49,'-5,'@x,'\t=1,' =1,a=1,\"a,\"\"b\"\"\n=c\",\n" +
		"-5,-6,-0.25,7,true,\n" +
		"'-1,-1,,'=odd\n"
	if out.String() != want || err != nil {
		t.Errorf("%v\n%s", err, &out)
	}
}
