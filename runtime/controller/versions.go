package controller

import (
	"errors"
	"fmt"
	"io/fs"
	"maps"

	"takt/internal/diag"
	"takt/runtime/history"
	"takt/runtime/project"
	"takt/runtime/sim"
	"takt/runtime/sources"
	"takt/scan"
)

// History returns the versions that were accepted.
func (c *Controller) History() *history.History { return c.opts.History }

// Files returns the project's folder.
func (c *Controller) Files() sources.Dir { return sources.Dir(c.opts.Dir) }

func (c *Controller) noteHistory(err error) {
	c.opts.Journal.Trouble("history", "the version that runs cannot be stored", err)
}

// fallBack loads the version that last ran, in the place of files that fail the check.
func (c *Controller) fallBack(failure error) (*project.Build, error) {
	last, err := c.History().Get(c.History().Running())
	if err != nil {
		return nil, append(diag.Problems(failure), diag.Problem{Message: "there is no accepted version to fall back to"})
	}
	build, err := project.Load(last.Files, nil)
	if err != nil {
		return nil, append(diag.Problems(failure), diag.Problem{Message: fmt.Sprintf("version %d fails too: %v", last.Number, err)})
	}
	c.noteFallback(fmt.Errorf("version %d runs instead:\n%s", last.Number, failure.Error()))
	return build, nil
}

func (c *Controller) noteFallback(err error) {
	c.opts.Journal.Trouble("controller", "the project's files fail the check", err)
}

// Rollback reloads an accepted version, or with 0 the one that ran before. The files stay as they are.
func (c *Controller) Rollback(number int, who string, reset ...string) (Reloaded, error) {
	c.changing.Lock()
	defer c.changing.Unlock()
	if number == 0 {
		running, err := c.History().Get(c.History().Running())
		if number = running.Parent; err != nil || number == 0 {
			return Reloaded{}, errors.New("no version ran before this one; takt history lists them")
		}
	}
	version, err := c.History().Get(number)
	if err != nil {
		return Reloaded{}, UnknownError{err}
	}
	result, err := c.change(version.Files, nil, warm, who, reset)
	if err == nil {
		c.noteHistory(c.History().Return(number))
		c.opts.Journal.Event(scan.Event{Kind: scan.Reloaded, Source: "controller", Message: fmt.Sprint("rolled back to version ", number), Who: who})
	}
	return c.logged(result, err, who)
}

// Apply reloads with edits laid over the files on disk, and saves them if that succeeds.
func (c *Controller) Apply(edits []sources.File, who string, reset ...string) (result Reloaded, err error) {
	c.changing.Lock()
	defer c.changing.Unlock()
	files, err := c.Files().With(edits)
	if err != nil {
		return result, err
	}
	err = c.Files().Save(edits, func() error {
		result, err = c.reloadFolder(files, who, reset)
		return err
	})
	return result, err
}

// A Preview says what Apply would do.
type Preview struct {
	Diff   string   `json:"diff"`
	Reload Reloaded `json:"reload"`
}

// Preview changes nothing. If the edits fail the check, the error is a diag.List.
func (c *Controller) Preview(edits []sources.File) (p Preview, err error) {
	c.checking.Lock()
	defer c.checking.Unlock()
	files, err := c.Files().With(edits)
	if err != nil {
		return p, err
	}
	running := c.Build()
	next, err := project.Load(files, running)
	problems := diag.Problems(err)
	if problems.Add(checkPlant(files)); len(problems) > 0 {
		return p, problems.Err()
	}
	p.Diff, _ = history.Compare(running.Sources, next.Sources)
	change, reply := next.Set.Replace(running.Set, warm), scan.Reply{}
	c.Look(func(v *scan.View) { reply.Effects = change.Version.Foresee(v) })
	p.Reload = Reloaded{
		Changed: !maps.Equal(running.Sources, next.Sources), Project: append(compareProjects(running, next), reply.Effects.Memory...),
		Programs: change.Reports(reply), Panel: !next.SamePanel(running), Warnings: next.Warnings,
	}
	return p, nil
}

// Check loads a project and its plant, and opens nothing. The error is a diag.List.
func Check(files fs.FS) (*project.Build, error) {
	build, err := project.Load(files, nil)
	problems := diag.Problems(err)
	problems.Add(checkPlant(files))
	return build, problems.Err()
}

// checkPlant is silent on a project file that is wrong.
func checkPlant(files fs.FS) (err error) {
	if p, problems := project.Read(files); problems == nil {
		_, err = sim.New(p, files, func(scan.Event) {})
	}
	return err
}
