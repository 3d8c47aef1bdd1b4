package lua

import "takt/scan"

// An image is the loop's direct way to the tags. Whenever it is closed, they go through VM.Tags.
type image struct {
	shown scan.Shown
	cycle *scan.Cycle
}

// OpenImage lets the runs that follow read and write plain tags with no call of the host. Nil ends that.
// An observer must hear of each access, so it stays closed while there is one.
func (vm *VM) OpenImage(c *scan.Cycle) {
	if vm.image = (image{}); c != nil && vm.observer == nil {
		vm.image = image{c.Shown(), c}
	}
}

// take converts a tag's number or truth value, and reports whether there is one.
func (v *Value) take(tag *scan.Value) bool {
	switch {
	case tag == nil || tag.Form() > scan.Real:
		return false
	case tag.Form() == scan.Real:
		v.o, v.n = &aNumber, tag.Float()
	case tag.Bool():
		v.o = &aTrue
	default:
		v.o = &aFalse
	}
	return true
}

func (vm *VM) setTag(id scan.ID, v *Value) {
	if c := vm.image.cycle; c == nil || v.o != &aNumber || !c.WriteNumber(id, v.n) {
		vm.Tags.Set(int(id), *v)
	}
}

// element returns the tag at an index, if the userdata is an array of tags that has it.
func (u *Userdata) element(index *Value) (scan.ID, bool) {
	if i := int(index.n); index.o == &aNumber && uint(i-1) < uint(len(u.Elements)) && float64(i) == index.n {
		return u.Elements[i-1], true
	}
	return 0, false
}

// item returns the group at an index, or nil.
func (u *Userdata) item(index *Value) Value {
	if i := int(index.n); index.o == &aNumber && uint(i-1) < uint(len(u.Items)) && float64(i) == index.n && u.IsArray {
		return u.Items[i-1]
	}
	return Nil
}
