package programs

import (
	"cmp"
	"errors"
	"maps"
	"slices"
	"strconv"
	"strings"

	"takt/programs/internal/lua"
	"takt/programs/internal/lua/compile"
	"takt/scan"
)

// An Instance is what the project gives to one of the programs that may share a file.
type Instance struct {
	Tags []scan.Signal // names that only this program has; they hide a device or a signal of the same name
	With []Constant
}

// A Constant is a global or one of its fields. It is a table if it has no value.
type Constant struct {
	Key, Value scan.Value
	Fields     []Constant
}

func (c Constant) equal(other Constant) bool {
	return c.Key == other.Key && c.Value == other.Value && slices.EqualFunc(c.Fields, other.Fields, Constant.equal)
}

// newNameTree returns the names that all programs have.
func newNameTree(cfg *Config) *tagNode {
	root := newTagTree(cfg.Layout, cfg.Absent)
	root.addSignals(cfg.Layout, cfg.Layout.Signals())
	return root
}

// addSignals gives each its own nodes, so that a message or a saved handle has the name that the source uses.
func (n *tagNode) addSignals(layout *scan.Layout, signals []scan.Signal) {
	for _, s := range signals {
		node := n
		for _, part := range scan.SplitName(s.Name) {
			node = node.child(part)
		}
		node.id, _ = layout.Find(s.Tag)
		node.tag = layout.Tag(node.id).Called(s.Name)
	}
}

// seenBy returns the root as it is for an instance.
func (n *tagNode) seenBy(i Instance, layout *scan.Layout) *tagNode {
	if len(i.Tags) == 0 {
		return n
	}
	root := &tagNode{absent: n.absent}
	root.addSignals(layout, i.Tags)
	for _, shared := range n.order {
		if root.children[shared.name] == nil {
			root.children[shared.name], root.order = shared, append(root.order, shared)
		}
	}
	return root
}

// isSignal reports whether the node is a signal or an instance's name, or a group of them.
func (n *tagNode) isSignal() bool {
	for member := range n.tags {
		return member.name != member.tag.Name
	}
	return false
}

// setConstants makes globals, as if the file began by assigning them. So a reload treats an edit of them like any other.
func (p *Program) setConstants() {
	for _, c := range p.instance.With {
		name := c.Key.Text()
		p.vm.Globals.SetField(name, p.constant(c))
		p.usage.declared[name], p.usage.assigned[name] = 1, true
	}
}

func (p *Program) constant(c Constant) lua.Value {
	if c.Value.Form() == scan.Text {
		return p.vm.Name(c.Value.Text())
	} else if c.Value.IsSet() {
		return p.tags.toLua(c.Value)
	}
	t := lua.NewTable(0, 0)
	for _, f := range c.Fields {
		t.Set(p.constant(Constant{Value: f.Key}), p.constant(f))
	}
	return t.Value()
}

func (p *Program) hasConstant(name string) bool {
	return slices.ContainsFunc(p.instance.With, func(c Constant) bool { return c.Key.Text() == name })
}

// inOwnWords mends the advice in the error of a read, since a shared file must ask for a quality by the instance's name for the tag.
func (a *tagAccess) inOwnWords(id scan.ID, err error) error {
	t := a.layout.Tag(id)
	for _, own := range a.program.instance.Tags {
		if own.Tag == t.Name {
			return errors.New(strings.Replace(err.Error(), strconv.Quote(cmp.Or(t.Signal, t.Name)), strconv.Quote(own.Name), 1))
		}
	}
	return err
}

// noteSignals makes the program wait for the devices behind a name, and notes which tags that name means.
func (u *usage) noteSignals(n *tagNode) {
	if u.signalsSeen[n] {
		return
	}
	u.signalsSeen[n] = true
	for member := range n.tags {
		u.owners[member.tag.Owner()], u.wiring[member.name] = true, member.tag.Name
	}
}

// noteUse is for each name of tags in the source. The node is nil if the name is wrong.
func (u *usage) noteUse(first string, n *tagNode) {
	if n != nil && n.isSignal() {
		u.noteSignals(n)
	} else {
		u.owners[first] = true
	}
}

// checkClash explains an assignment that was most likely meant for a global of the program's own.
func (u *usage) checkClash(ref compile.Ref, n *tagNode) bool {
	clashes := ref.Use == compile.Write && len(ref.Path) == 1 && n.isSignal() && (ref.FileLevel || n.tag == nil && n.checkWritable() != nil)
	if clashes && n.tag != nil {
		u.problems.Addf(ref.File, ref.Line, "%s is a name for the tag %s in takt.yaml, so it cannot be a global too; "+
			"rename one of them, or assign the tag inside scan", n.name, n.tag.Name)
	} else if clashes {
		u.problems.Addf(ref.File, ref.Line, "%s is a name for a group of tags in takt.yaml, so it cannot be a global too; "+
			"rename one of them, or assign the tags one by one", n.name)
	}
	return clashes
}

// sameSetting reports whether the project gives two versions of a program the same constants, and the same tags for the names that they use.
func sameSetting(a, b *Program) bool {
	return a.Spec == b.Spec && slices.EqualFunc(a.instance.With, b.instance.With, Constant.equal) && maps.Equal(a.usage.wiring, b.usage.wiring)
}

// repointed returns the tags that a name in the old version stood for, if that name now stands for another.
func repointed(old, next *Program) map[scan.ID]bool {
	left := map[scan.ID]bool{}
	for _, before := range old.usage.assignable {
		if now := next.tags.root.lookUp(scan.SplitName(before.name)); now != nil && now.tag != nil && now.tag.Name != before.tag.Name {
			left[before.id] = true
		}
	}
	return left
}

// rewirings describes the names in a program that stand for another tag after a reload.
func rewirings(old, next *Program) (changes []string) {
	for _, name := range slices.Sorted(maps.Keys(next.usage.wiring)) {
		if before := old.tags.root.lookUp(scan.SplitName(name)); before != nil && before.tag != nil && before.tag.Name != next.usage.wiring[name] {
			changes = append(changes, name+": "+before.tag.Name+" -> "+next.usage.wiring[name])
		}
	}
	return changes
}
