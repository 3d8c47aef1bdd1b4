package lint

import (
	"fmt"
	"slices"
)

// A rate says how often a function runs.
type rate uint8

const (
	notInScan rate = iota // as far as is known
	sometimes
	whileInStep
	everyScan
)

// A birth is a call that gives a new block: that of a constructor, or of a function that returns one.
type birth struct {
	call        *node
	origin      *node // the call of the constructor
	conditional bool  // the function may return an older block too
}

// A schedule is which functions call which.
type schedule struct {
	*checker
	callers map[*function][]*node
	calls   map[*function][]*node
	rates   map[*function]rate
	always  map[*guard]bool
	called  map[calledName]bool
}

type calledName struct {
	in   *function
	name string
}

// checkFreshBlocks warns of blocks that do not last from one scan to the next.
func (c *checker) checkFreshBlocks(actions []action) {
	s := &schedule{c, map[*function][]*node{}, map[*function][]*node{}, map[*function]rate{}, map[*guard]bool{}, map[calledName]bool{}}
	births := s.readCalls()
	s.rateAll(actions)
	factories := map[*function]bool{}
	for i := 0; i < len(births) && !c.isFull(); i++ { // the list may grow
		b := births[i]
		if b.call.in.node == nil {
			continue
		}
		if f := s.fateOf(b); f != returned {
			s.judge(b, f)
		} else if !factories[b.call.in] {
			factories[b.call.in] = true
			for _, call := range s.callers[b.call.in] {
				if c.value(call.left).kind != isBuiltin { // pcall gives the block as its second result
					births = append(births, birth{call, b.origin, b.conditional || !s.isAlways(b.call.guard)})
				}
			}
		}
	}
}

func (s *schedule) readCalls() (births []birth) {
	for _, n := range s.nodes {
		if n.op != opCall {
			continue
		}
		s.called[calledName{n.in, nameOf(n.left)}] = true
		if f := s.callee(n); f != nil {
			s.callers[f], s.calls[n.in] = append(s.callers[f], n), append(s.calls[n.in], n)
		} else if v := s.value(n.left); v.kind == isBuiltin && blockTypes[v.name] != nil && s.hasState(v.name, n.args) {
			births = append(births, birth{call: n, origin: n})
		}
	}
	return births
}

// hasState is false for the blocks that work just as well when they are new.
func (s *schedule) hasState(kind string, args []*node) bool {
	if kind != "alarm" || len(args) != 1 {
		return kind != "scale" && kind != "curve"
	}
	named := s.tableOf(args[0]) // without a delay or a latch, an alarm only shows its message
	if named == nil {
		return false
	}
	t := s.table(named)
	given := len(t.all)
	for _, name := range t.names {
		if name == "severity" || name == "id" {
			given--
		}
	}
	return given > 1
}

// nameOf returns the name of a variable or a field, or "".
func nameOf(n *node) string {
	switch n.op {
	case opName:
		return n.variable.name
	case opIndex:
		return n.right.literal.Text()
	}
	return ""
}

func (s *schedule) rateAll(actions []action) {
	if scan := s.globals["scan"]; scan != nil {
		if v := s.agreed(scan.sources); v.kind == isFunction {
			s.raise(v.node.body, everyScan)
		}
	}
	stays := map[*function]bool{}
	for _, a := range actions {
		if _, known := stays[a.function]; !known {
			stays[a.function] = !slices.ContainsFunc(a.returns, leavesAtOnce)
		}
		if a.isRun && stays[a.function] {
			s.raise(a.function, whileInStep)
		} else {
			s.raise(a.function, sometimes)
		}
	}
}

func leavesAtOnce(ret *node) bool {
	return ret.guard == nil && len(ret.args) > 0 && ret.args[0].op != opAnd
}

// raise gives a rate to a function, and to those that it calls.
func (s *schedule) raise(f *function, r rate) {
	if s.rates[f] >= r {
		return
	}
	s.rates[f] = r
	for _, call := range s.calls[f] {
		if s.isAlways(call.guard) {
			s.raise(s.callee(call), r)
		} else {
			s.raise(s.callee(call), sometimes)
		}
	}
}

// isAlways reports whether the code runs whenever its function does.
func (s *schedule) isAlways(g *guard) bool {
	if g == nil {
		return true
	}
	if _, known := s.always[g]; !known {
		s.always[g] = len(g.over) > 0 && !slices.ContainsFunc(g.over, s.mayVary) && s.isAlways(g.outer)
	}
	return s.always[g]
}

// mayVary reports whether a limit of a loop, or its list, may differ from scan to scan.
func (s *schedule) mayVary(n *node) bool {
	list := s.iterated(n)
	if n.op == opLength {
		list = s.tableOf(n.left)
	}
	if list == nil {
		return s.value(n).kind != isLiteral
	}
	t := s.table(list)
	return t.changes || t.handed || list.in.node != nil && slices.ContainsFunc(t.all[:min(len(t.all), maxDepth)], isGuarded)
}

func isGuarded(n *node) bool { return n.guard != nil }

func (s *schedule) judge(b birth, f fate) {
	r := s.rates[b.call.in]
	switch {
	case f == kept:
	case f == replaced && r == everyScan, f == replaced && r == whileInStep && s.isCalledHere(b.call):
		s.report(b, "is made anew in each scan")
	case f == replaced:
	case r > notInScan || f == called && b.call == b.origin:
		s.report(b, "is made anew in each scan that runs this line")
	}
}

// isCalledHere tells a step that uses a new block from one that only holds it ready for the next step.
func (s *schedule) isCalledHere(call *node) bool {
	return call.parent.op == opStore && s.called[calledName{call.in, nameOf(call.parent.left)}]
}

func (s *schedule) report(b birth, when string) {
	kind := s.value(b.origin.left).name
	effect := "so it forgets its state"
	if kind == "ton" {
		effect = "so it never fires"
	}
	if b.call == b.origin {
		s.warn(b.call, "this %s block %s, %s; make it once at file level, as in local b = %s(...), and call b in the scan", kind, when, effect, kind)
		return
	}
	origin := fmt.Sprintf("%s:%d", b.origin.file, b.origin.line)
	s.warn(b.call, "the %s block from %s %s, %s; make this call once at file level, and keep its result", kind, origin, when, effect)
}
