package lua

import "takt/scan"

// A Userdata is one of the host's objects, as Lua holds it. The host embeds it, and calls Init.
type Userdata struct {
	object
	callable Callable // the host, if it is one
	serial   int32    // of its Members

	// A group of tags lets the loop go straight to the image.
	IsGroup  bool // its members are tags, numbered from First
	IsArray  bool
	First    scan.ID
	Elements []scan.ID // if it is an array of tags
	Items    []Value   // the groups inside it, as far as they have been used; an array's are its elements

	Host       Host
	Members    *Members
	Meta       *Table
	Collection Collection // or nil
}

// Variables are values outside the machine, which are known by their numbers. Both methods may raise errors.
// Get must not call Lua.
type Variables interface {
	Get(member int) Value
	Set(member int, v Value)
}

// A Host gives a userdata its fields.
type Host interface {
	Variables
	// Index and Assign are for the keys that are not in the userdata's Members.
	Index(key Value) Value
	Assign(key, v Value)
}

// A Callable is a Host that can do the ordinary case of its __call with no call frame, and so without
// raising an error or calling Lua. If it is not ok, the call is made anew. It must not keep the arguments.
type Callable interface {
	Call(args []Value) (result Value, ok bool)
}

// A Collection is a userdata that has #, ipairs and pairs. Both methods may raise errors.
type Collection interface {
	Len() int
	Next(key Value) (next, v Value)
}

// Collection returns the one that the value is, or nil.
func (v Value) Collection() Collection {
	if u := v.Userdata(); u != nil {
		return u.Collection
	}
	return nil
}

// A Holder is a Host that keeps Lua values alive.
type Holder interface {
	AppendHeld(values []Value) []Value
}

// Init makes the userdata ready for use.
func (u *Userdata) Init(host Host, members *Members, meta *Table) {
	u.kind, u.other, u.Host, u.Members, u.Meta = UserdataKind, u, host, members, meta
	u.serial = members.serial
	u.callable, _ = host.(Callable)
}

// Value returns the userdata as a value.
func (u *Userdata) Value() Value { return Value{o: &u.object} }

func (u *Userdata) get(key Value) Value {
	if member, ok := u.Members.find(key); ok {
		return u.Host.Get(member)
	}
	return u.Host.Index(key)
}

func (u *Userdata) set(key, v Value) {
	if member, ok := u.Members.find(key); ok {
		u.Host.Set(member, v)
	} else {
		u.Host.Assign(key, v)
	}
}
