package scan

func (e *Engine) setMode(stopped bool, who string) {
	changed := stopped != e.stopped
	if changed {
		e.event(Event{Kind: ModeChanged, Source: "controller", Message: modeName(stopped), Who: who})
	}
	if stopped {
		e.stop()
	} else if changed {
		e.start()
	}
}

func (e *Engine) stop() {
	e.stopped = true
	e.makeAllSafe()
	for _, t := range e.tasks {
		if t.state == Running {
			t.state, t.paused = Waiting, true
			e.showRunning(t, false)
		}
	}
}

func (e *Engine) start() {
	e.stopped, e.stepped = false, nil
	for _, t := range e.tasks {
		t.paused = false
	}
	for _, id := range e.forces {
		e.applyForce(id, 0)
	}
}

func modeName(stopped bool) string {
	if stopped {
		return "stop"
	}
	return "run"
}
