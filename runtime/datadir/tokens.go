package datadir

import (
	"crypto/rand"
	"errors"
	"io/fs"
	"sync"
)

// Tokens open the API. They are shared by all who have a role.
type Tokens struct {
	Engineer string `json:"engineer"`
	Viewer   string `json:"viewer"`
	Operator string `json:"operator"`
}

const (
	engineerFile = "token"
	viewerFile   = "viewer-token"
	operatorFile = "operator-token"
)

// Tokens returns the tokens, and makes those that are missing, or with renew all.
// After an error, they are usable but not stored.
func (d Dir) Tokens(renew bool) (t Tokens, err error) {
	for file, token := range map[string]*string{engineerFile: &t.Engineer, viewerFile: &t.Viewer, operatorFile: &t.Operator} {
		var failure error
		if *token, failure = d.read(file); failure != nil && !errors.Is(failure, fs.ErrNotExist) {
			*token = rand.Text()
		} else if *token == "" || renew {
			*token = rand.Text()
			failure = d.Write(file, []byte(*token+"\n"))
		}
		err = errors.Join(err, failure)
	}
	return t, err
}

// Follow returns a function that gives the tokens as they are on disk, so that a replacement holds at once.
func (d Dir) Follow(t Tokens) func() Tokens {
	var mu sync.Mutex
	engineer, viewer, operator := d.follow(engineerFile, t.Engineer), d.follow(viewerFile, t.Viewer), d.follow(operatorFile, t.Operator)
	return func() Tokens {
		mu.Lock()
		defer mu.Unlock()
		return Tokens{engineer(), viewer(), operator()}
	}
}

// follow keeps the token before where its file cannot be read. But it ends a token whose file has been
// closed to this user, since that is how a replacement by another user looks.
func (d Dir) follow(file, token string) func() string {
	_, err := d.read(file)
	wasReadable := err == nil
	return func() string {
		if text, err := d.read(file); text != "" {
			token, wasReadable = text, true
		} else if errors.Is(err, fs.ErrPermission) && wasReadable {
			token, wasReadable = rand.Text(), false
		}
		return token
	}
}
