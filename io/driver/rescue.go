package driver

import "takt/scan"

// Rescue takes the place of Start and Close, for a hub whose only work is to send the safe values
// that another could not. It asks the devices nothing before that.
func (h *Hub) Rescue(safe []scan.Write) error {
	for _, w := range h.workers {
		go func() {
			<-h.stop
			w.end()
		}()
	}
	return h.Close(safe)
}

// AllUnconfirmed returns the tags that are Unconfirmed.
func (h *Hub) AllUnconfirmed() (ids []scan.ID) {
	for _, u := range h.wiring.Load().units {
		for i := range u.goals {
			if u.goals[i].unconfirmed.Load() {
				ids = append(ids, u.inbox.ids[i])
			}
		}
	}
	return ids
}

// Problems returns the Problem of each device that has one.
func (h *Hub) Problems() map[string]string {
	problems := map[string]string{}
	for _, u := range h.wiring.Load().units {
		if problem := *u.problem.Load(); problem != "" {
			problems[u.Name] = problem
		}
	}
	return problems
}
