package main

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"takt/runtime/api"
	"takt/runtime/datadir"
	"takt/runtime/project"
)

func (a *app) tokenCommand() *cobra.Command {
	var renew bool
	cmd := &cobra.Command{
		Use: "token", Short: "Print the shared tokens or replace them, or manage personal ones",
		RunE: func(*cobra.Command, []string) error {
			tokens, err := a.dataDir().Tokens(renew)
			if errors.Is(err, fs.ErrNotExist) {
				return errors.New("the tokens are made at the first takt run")
			} else if err != nil {
				return err
			}
			if people, _ := a.dataDir().People(); renew && len(people) > 0 { // takt token list tells of a failure
				note("The personal tokens stay as they are; takt token list names them.")
			}
			return a.print(tokens, func(t table) {
				t.row(api.Engineer, a.link(api.Engineer, tokens.Engineer))
				t.row(api.Viewer, a.link(api.Viewer, tokens.Viewer))
				t.row(api.Operator, a.link(api.Operator, tokens.Operator))
			})
		},
	}
	cmd.Flags().BoolVar(&renew, "replace", false, "make new shared ones; the old ones stop working at once")
	cmd.AddCommand(a.addTokenCommand(), a.removeTokenCommand(), a.listTokensCommand())
	return cmd
}

// link leads to the page that suits the role. With no controller running, it is the bare token.
func (a *app) link(role, token string) string {
	switch at, err := a.dataDir().Find(); {
	case err != nil:
		return token
	case role == api.Operator:
		return api.PanelLink(at.URL, token)
	default:
		return api.Link(at.URL, token)
	}
}

// checkTokenFolder keeps a command in the wrong folder from making a token that no controller will know.
func (a *app) checkTokenFolder() error {
	_, noData := os.Stat(string(a.dataDir()))
	if _, noProject := os.Stat(filepath.Join(a.dir, project.File)); noData != nil && noProject != nil {
		return errors.New("there is no project here; go to its folder, or name that with -C")
	}
	return nil
}

// A newToken is shown only this once.
type newToken struct {
	datadir.Person
	Token string `json:"token"`
	Link  string `json:"link,omitempty"`
}

func (a *app) addTokenCommand() *cobra.Command {
	var role string
	cmd := &cobra.Command{
		Use: "add NAME", Short: "Make a personal token. Events name the person who has used it",
		RunE: func(_ *cobra.Command, args []string) (err error) {
			if role = strings.ToLower(role); role == "" {
				return wrongCall{errors.New("say what the token allows, with --role viewer, operator or engineer")}
			} else if err := a.checkTokenFolder(); err != nil {
				return err
			}
			var made newToken
			if made.Person, made.Token, err = a.dataDir().AddPerson(args[0], role); err != nil {
				return err
			}
			if link := a.link(role, made.Token); link != made.Token {
				made.Link = link
			}
			return a.print(made, func(t table) {
				t.row(made.Name, made.Role, a.link(role, made.Token))
				note("Keep this token now. Takt stores only its hash, and cannot show it again.")
			})
		},
	}
	cmd.Flags().StringVar(&role, "role", "", "what it allows: viewer, operator or engineer")
	_ = cmd.RegisterFlagCompletionFunc("role", cobra.FixedCompletions(datadir.Roles, cobra.ShellCompDirectiveNoFileComp)) // the flag exists
	return cmd
}

func (a *app) removeTokenCommand() *cobra.Command {
	return &cobra.Command{
		Use: "remove NAME", Short: "End a personal token at once",
		RunE: func(_ *cobra.Command, args []string) error {
			if err := a.checkTokenFolder(); err != nil {
				return err
			} else if err := a.dataDir().RemovePerson(args[0]); err != nil {
				return err
			}
			return a.print(map[string]string{"removed": args[0]}, func(t table) { t.row(fmt.Sprintf("the token of %s has ended", args[0])) })
		},
	}
}

func (a *app) listTokensCommand() *cobra.Command {
	return &cobra.Command{
		Use: "list", Short: "List who has a personal token",
		RunE: func(*cobra.Command, []string) error {
			people, err := a.dataDir().People()
			if err = errors.Join(a.checkTokenFolder(), err); err != nil {
				return err
			}
			return a.print(people, func(t table) {
				for _, p := range people {
					t.row(p.Name, p.Role, "since "+p.Added.Local().Format(time.DateOnly))
				}
				if len(people) == 0 {
					note("Nobody has a personal token; takt token add makes one.")
				}
			})
		},
	}
}
