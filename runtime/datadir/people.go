package datadir

import (
	"crypto/rand"
	"crypto/sha256"
	"crypto/subtle"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"regexp"
	"slices"
	"strings"
	"sync"
	"time"

	"golang.org/x/sys/unix"

	"takt/internal/diag"
	"takt/internal/stored"
)

// The roles.
const (
	Viewer   = "viewer"
	Operator = "operator"
	Engineer = "engineer"
)

// Roles are all of them, from the least rights to the most.
var Roles = []string{Viewer, Operator, Engineer}

// A Person has a token of their own.
type Person struct {
	Name  string    `json:"name"`
	Role  string    `json:"role"`
	Added time.Time `json:"added"`
}

const peopleFile = "personal-tokens.json"

var peopleFormat = stored.Format{Name: "tokens", Version: 1}

type people struct {
	Format string    `json:"format"`
	Tokens []account `json:"tokens"`
}

type account struct {
	Person
	Digest string `json:"sha256"`
}

// digest needs neither salt nor a slow hash, since a token is 128 random bits.
func digest(token string) string { return fmt.Sprintf("%x", sha256.Sum256([]byte(token))) }

func (d Dir) readPeople() ([]account, error) {
	text, err := d.read(peopleFile)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	var file people
	damage := json.Unmarshal([]byte(strings.TrimPrefix(text, "\ufeff")), &file)
	if err = peopleFormat.Check(file.Format); errors.Is(err, stored.ErrNewer) {
		return nil, fmt.Errorf("%s: %w", d.Path(peopleFile), err)
	} else if err != nil || damage != nil || slices.ContainsFunc(file.Tokens, func(a account) bool { return !slices.Contains(Roles, a.Role) }) {
		return nil, fmt.Errorf("%s is damaged, so no personal token works; put back a copy, or delete it and add the tokens again", d.Path(peopleFile))
	}
	return file.Tokens, nil
}

// People lists who has a personal token.
func (d Dir) People() ([]Person, error) {
	accounts, err := d.readPeople()
	list := []Person{}
	for _, a := range accounts {
		list = append(list, a.Person)
	}
	return list, err
}

// editPeople takes a lock, or of two commands at once, one could bring back the token that the other has removed.
func (d Dir) editPeople(edit func([]account) ([]account, error)) error {
	const lockFile = ".tokens.lock"
	if err := stored.MakeDir(string(d)); err != nil {
		return err
	}
	lock, err := stored.Create(d.Path(lockFile))
	if errors.Is(err, fs.ErrExist) {
		lock, err = os.OpenFile(d.Path(lockFile), os.O_WRONLY, 0)
	}
	if err != nil {
		return err
	}
	defer lock.Close()
	if err := unix.Flock(int(lock.Fd()), unix.LOCK_EX); err != nil {
		return err
	}
	accounts, err := d.readPeople()
	if err == nil {
		accounts, err = edit(accounts)
	}
	if err != nil {
		return err
	}
	data, err := json.MarshalIndent(people{peopleFormat.String(), accounts}, "", "\t")
	if err != nil {
		return err
	}
	return d.Write(peopleFile, append(data, '\n'))
}

var personalName = regexp.MustCompile(`^[\pL\pN]([\pL\pM\pN ._@'-]{0,62}[\pL\pM\pN.])?$`)

func named(name string) func(account) bool {
	return func(a account) bool { return strings.EqualFold(a.Name, name) }
}

// AddPerson returns the new token. Only its digest is stored.
func (d Dir) AddPerson(name, role string) (Person, string, error) {
	p, token := Person{name, role, time.Now().UTC().Truncate(time.Second)}, rand.Text()
	switch {
	case !slices.Contains(Roles, role):
		return p, "", fmt.Errorf("there is no role %q%s", role, diag.SuggestOrList(role, Roles))
	case !personalName.MatchString(name):
		return p, "", fmt.Errorf("%.70q cannot be a name; use up to 64 letters and digits, with spaces and . _ - @ ' between them", name)
	case slices.Contains(Roles, strings.ToLower(name)):
		return p, "", fmt.Errorf("%s is the name of a shared token; choose the name of a person or a station", name)
	}
	return p, token, d.editPeople(func(accounts []account) ([]account, error) {
		if slices.ContainsFunc(accounts, named(name)) {
			return nil, fmt.Errorf("%s has a token already; to give a new one, end the old one first with takt token remove", name)
		}
		return append(accounts, account{p, digest(token)}), nil
	})
}

// RemovePerson ends a token.
func (d Dir) RemovePerson(name string) error {
	return d.editPeople(func(accounts []account) ([]account, error) {
		if slices.ContainsFunc(accounts, named(name)) {
			return slices.DeleteFunc(accounts, named(name)), nil
		}
		var names []string
		for _, a := range accounts {
			names = append(names, a.Name)
		}
		return nil, fmt.Errorf("there is no personal token for %q%s", name, diag.SuggestOrList(name, names))
	})
}

// FollowPeople returns a function that says whose a token is, by the file as it is on disk. It tells
// report how each reading went. A file that is damaged or closed opens nothing, since it may be one
// from which a token was removed. After a passing failure, such as too many open files, the last reading holds.
func (d Dir) FollowPeople(report func(error)) func(token string) (Person, bool) {
	var mu sync.Mutex
	var accounts []account
	return func(token string) (Person, bool) {
		mu.Lock()
		defer mu.Unlock()
		now, err := d.readPeople()
		if report(err); !errors.As(err, new(*fs.PathError)) || errors.Is(err, fs.ErrPermission) {
			accounts = now
		}
		given := []byte(digest(token))
		for _, a := range accounts {
			if subtle.ConstantTimeCompare(given, []byte(a.Digest)) == 1 {
				return a.Person, true
			}
		}
		return Person{}, false
	}
}
