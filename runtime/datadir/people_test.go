package datadir

import (
	"errors"
	"fmt"
	"os"
	"strings"
	"sync"
	"testing"
	"time"

	"takt/internal/stored"
)

func TestTheFirstFormatOfPersonalTokensOpens(t *testing.T) {
	whose := Dir("testdata/tokens-1").FollowPeople(func(err error) {
		if err != nil {
			t.Error(err)
		}
	})
	want := Person{"Zoë Müller", Operator, time.Date(2026, 12, 24, 16, 0, 0, 0, time.UTC)}
	if got, ok := whose("AAAABBBBCCCCDDDDEEEEFFFFGG"); !ok || got != want {
		t.Errorf("got %v, want %v", got, want)
	}
	if got, ok := whose(digest("AAAABBBBCCCCDDDDEEEEFFFFGG")); ok {
		t.Errorf("what is stored logs in as %v", got)
	}
}

func TestAPersonalTokenBeginsAndEndsAtOnce(t *testing.T) {
	d := Dir(t.TempDir())
	whose := d.FollowPeople(func(error) {})
	_, token, err := d.AddPerson("anna", Engineer)
	if p, ok := whose(token); err != nil || !ok || p.Role != Engineer {
		t.Fatal(p, err)
	}
	if text, _ := d.read(peopleFile); strings.Contains(text, token) {
		t.Error("the token is stored as it is")
	}
	for _, name := range []string{"ANNA", "Engineer", "", " anna", "a\nb", "<b>", "x (engineer)", strings.Repeat("a", 65)} {
		if _, _, err := d.AddPerson(name, Viewer); err == nil {
			t.Errorf("%q was taken as a name", name)
		}
	}
	if err := d.RemovePerson("ana"); err == nil || !strings.Contains(err.Error(), `did you mean "anna"`) {
		t.Error(err)
	}
	err = d.RemovePerson("Anna")
	if _, ok := whose(token); err != nil || ok {
		t.Error("it still works: ", err)
	}
}

func TestCommandsAtOnceLoseNoToken(t *testing.T) {
	d := Dir(t.TempDir())
	var adding sync.WaitGroup
	for i := range 8 {
		adding.Go(func() { _, _, _ = d.AddPerson(fmt.Sprint("p", i), Viewer) })
	}
	adding.Wait()
	if all, err := d.People(); len(all) != 8 {
		t.Error(all, err)
	}
}

func TestAFileThatCannotBeReadOpensNothingAndIsKept(t *testing.T) {
	for edit, isNewer := range map[[2]string]bool{{"]", ""}: false, {`"viewer"`, `"chief"`}: false, {"tokens/1", "tokens/2"}: true} {
		var reported error
		d := Dir(t.TempDir())
		whose := d.FollowPeople(func(err error) { reported = err })
		_, token, _ := d.AddPerson("anna", Viewer)
		whose(token)
		text, _ := d.read(peopleFile)
		text = strings.Replace(text, edit[0], edit[1], 1)
		if err := os.WriteFile(d.Path(peopleFile), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		if _, ok := whose(token); ok || reported == nil || errors.Is(reported, stored.ErrNewer) != isNewer {
			t.Errorf("%v: %v %v", edit, ok, reported)
		}
		_, _, err := d.AddPerson("ben", Viewer)
		if now, _ := d.read(peopleFile); err == nil || now != text {
			t.Errorf("%v: the file was overwritten", edit)
		}
	}
}
