package regtable

import (
	"cmp"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"takt/io/codec"
)

// A form is how a value lies in its registers.
type form struct {
	name   string // of its type in a profile
	length int    // of a text, in bytes
	count  int    // of an array, or 0
	order  string // if the type's name has it
}

// registers returns 0 while the width is open.
func (f form) registers() int {
	each := codec.Types[f.name].Bits / 16
	switch f.name {
	case "bool":
		each = 1
	case "text":
		each = (f.length + 1) / 2
	}
	return each * max(f.count, 1)
}

// types has int, uint and float for the names that leave the width open.
var types = glossaryOf(map[string]string{
	"bool":    "bool boolean booleen",
	"bit":     "bit",
	"int16":   "int16 i16 s16 sint16 signed16 signedint16 signedinteger16 integer16 16int 16signed 16signedint 16signedinteger short signedshort sword entier16signe entiersigne16",
	"uint16":  "uint16 u16 int16u unsigned16 unsignedint16 unsignedinteger16 16uint 16unsigned 16unsignedint 16unsignedinteger ushort unsignedshort word uword wort mot enum16 bit16 bitfield16 bitmap16 entier16nonsigne entiernonsigne16",
	"int32":   "int32 i32 s32 sint32 signed32 signedint32 signedinteger32 integer32 32int 32signed 32signedint 32signedinteger dint long signedlong sdword entier32signe entiersigne32",
	"uint32":  "uint32 u32 int32u unsigned32 unsignedint32 unsignedinteger32 32uint 32unsigned 32unsignedint 32unsignedinteger udint ulong unsignedlong dword udword doppelwort enum32 bit32 bitfield32 bitmap32 acc32 entier32nonsigne entiernonsigne32",
	"int64":   "int64 i64 s64 sint64 signed64 64signed lint",
	"uint64":  "uint64 u64 int64u unsigned64 64unsigned ulint lword qword acc64",
	"float32": "float32 f32 fp32 real32 32float single flottant32",
	"float64": "float64 f64 fp64 real64 64float double lreal",
	"int":     "int integer signed signedint signedinteger entiersigne",
	"uint":    "uint unsigned unsignedint unsignedinteger entiernonsigne",
	"float":   "float real ieee754 ieee754float floatieee754 floatingpoint gleitkomma fliesskomma flottant reel",
	"text":    "string str text ascii char utf8 zeichenkette chaine texte",
})

var (
	orderInType  = regexp.MustCompile(`(?i)[ _(]*(abcd|cdab|badc|dcba)\)?$`)
	lengthInType = regexp.MustCompile(`(?i)^(.*?) ?\[(\d{1,4})\]$|^(string|str|char|ascii) ?\(?(\d{1,3})\)?$`)
	bitsInType   = regexp.MustCompile(`(\d)bits?`)
)

func parseType(cell string) (f form) {
	if m := orderInType.FindStringSubmatch(cell); m != nil {
		f.order, cell = strings.ToLower(m[1]), strings.TrimSuffix(cell, m[0])
	}
	if m := lengthInType.FindStringSubmatch(cell); m != nil {
		f.count, _ = strconv.Atoi(m[2] + m[4]) // the pattern has seen to it
		cell = m[1] + m[3]
	}
	if f.name = types[bitsInType.ReplaceAllString(key(cell), "$1")]; f.name == "text" {
		f.length, f.count = f.count, 0
	}
	return f
}

func isType(cell string) bool { return parseType(cell).name != "" }

var wholeNumber = regexp.MustCompile(`^(\d{1,4})(?:[.,]0+)?$`)

// whole returns -1 for a cell that is no small whole number.
func whole(cell string) int {
	m := wholeNumber.FindStringSubmatch(cell)
	if m == nil {
		return -1
	}
	n, _ := strconv.Atoi(m[1]) // the pattern has seen to it
	return n
}

func (s *sheet) readForms() {
	for _, r := range kept(s.rows) {
		s.readType(r)
	}
	perRegister := s.sizeOfRegister()
	for _, r := range kept(s.rows) {
		if r.inBits() || r.bit >= 0 {
			continue
		}
		size := s.cell(r, sizeRole)
		switch n := whole(size); {
		case n > 0 && perRegister > 0:
			s.fit(r, (n+perRegister-1)/perRegister)
		case size != "" && n != 0:
			r.leaveOut("it is not plain how many registers the size %s means", size)
		}
		s.fit(r, r.span)
		s.settleWidth(r)
	}
	s.checkBits()
}

func (s *sheet) readType(r *row) {
	cell, bit := s.cell(r, typeRole), s.cell(r, bitRole)
	r.form = parseType(cmp.Or(cell, s.Type))
	isBit := r.form.name == "bool" || r.form.name == "bit"
	if isBit && term(s.cell(r, tableRole)) == "input" {
		r.leaveOut("Input may mean a discrete input or an input register here; write one of those in the table")
		return
	}
	switch {
	case r.inBits() && (cell == "" || isBit):
		if r.form = (form{name: "bool", count: r.form.count}); r.span > 1 {
			r.form.count = r.span
		}
		if size := whole(s.cell(r, sizeRole)); size > r.form.registers() {
			r.leaveOut("a %s is one bit, and the table gives it the size %d; for an array, write the type as bool[%[2]d]", r.table, size)
		}
	case r.inBits():
		r.leaveOut("a %s is one bit, and cannot have the type %s", r.table, cell)
	case bit != "":
		if r.bit = whole(bit); r.bit < 0 || r.bit > 16 || !isBit && cell != "" && r.form.registers() != 1 {
			r.leaveOut("a tag can be one bit, from 0 to 15, of a 16-bit register; add it by hand")
		}
		r.form = form{name: "bool"}
	case r.form.name == "bit" && r.table != "":
		r.leaveOut("it does not say which bit of the register it is")
	case r.form.name != "":
	case cell != "":
		r.leaveOut("Takt does not know the type %s, or where in a register it lies", cell)
	case s.columns[typeRole] != nil:
		r.leaveOut("it has no type; --type gives one to all such rows")
	case r.table != "":
		s.ask("type", r.line, "the table has no column for the type; give one for all its registers, as in --type int16, or name the column, as in --column type=HEADING")
	}
}

// sizeOfRegister returns what the column of sizes gives for one register, or 0 if that is not plain.
func (s *sheet) sizeOfRegister() int {
	switch columns := s.columns[sizeRole]; {
	case columns == nil:
		return 0
	case mentions(s.header.cells[columns[0]], registerCounts):
		return 1
	case mentions(s.header.cells[columns[0]], byteCounts):
		return 2
	}
	votes, all := map[int]int{}, 0
	for _, r := range kept(s.rows) {
		if size, width := whole(s.cell(r, sizeRole)), codec.Types[r.form.name].Bits/16; size > 0 && width > 0 {
			votes[size/r.form.registers()]++
			all++
		}
	}
	for _, unit := range []int{1, 2, 16} { // registers, bytes or bits
		if 2*votes[unit] > all {
			return unit
		}
	}
	if all == 0 && slices.ContainsFunc(s.rows, func(r *row) bool { return !r.inBits() && whole(s.cell(r, sizeRole)) == 1 }) {
		return 1 // no register has one byte
	}
	return 0
}

// fit has a row take so many registers. With 0, the table does not say.
func (s *sheet) fit(r *row, registers int) {
	switch f := &r.form; {
	case registers == 0 || f.name == "":
	case f.name == "text" && (f.length == 0 || f.length == registers):
		f.length = 2 * registers
	case f.registers() == 0 && f.count == 0 && codec.Types[f.name+strconv.Itoa(16*registers)].Bits > 0:
		f.name += strconv.Itoa(16 * registers)
	case f.registers() != registers:
		r.leaveOut("the type %s does not take the %d registers that the table gives it", cmp.Or(s.cell(r, typeRole), f.name), registers)
	}
}

func (s *sheet) settleWidth(r *row) {
	switch f := &r.form; {
	case r.why != "":
	case f.name == "float":
		f.name = "float32"
	case f.name == "int" || f.name == "uint":
		f.name += "16"
		s.note("The type %s is taken as %s, as in a PLC. If it has 32 bits, change it in the table.", s.cell(r, typeRole), f.name)
	case f.name == "text" && f.length == 0:
		r.leaveOut("it is a text without a length")
	}
}

// checkBits leaves out all bits if they count from 1.
func (s *sheet) checkBits() {
	rows := slices.DeleteFunc(kept(s.rows), func(r *row) bool { return r.bit < 0 })
	has := func(bit int) bool { return slices.ContainsFunc(rows, func(r *row) bool { return r.bit == bit }) }
	switch {
	case len(rows) == 0 || has(0):
	case has(16):
		for _, r := range rows {
			r.leaveOut("the table's bits seem to count from 1; number them from 0 to 15")
		}
	default:
		s.note("Bits are taken to count from 0, so bit 1 has the value 2.")
	}
}

// orders lacks "little endian", by which some makers mean cdab and others dcba.
var orders = glossaryOf(map[string]string{
	"abcd": "abcd ab bigendian big be highwordfirst mswfirst mswlsw highlow hilo motdepoidsfortenpremier highwordzuerst",
	"cdab": "cdab lowwordfirst lswfirst lswmsw wordswap wordswapped motdepoidsfaibleenpremier lowwordzuerst",
	"badc": "badc ba",
	"dcba": "dcba",
})

func (s *sheet) readOrders() {
	for _, r := range kept(s.rows) {
		cell := s.cell(r, orderRole)
		own := cmp.Or(r.form.order, orders.find(cell))
		switch {
		case r.inBits():
		case codec.Types[r.form.name].Bits <= 16:
			if own == "badc" || own == "dcba" {
				r.order = own
			} else if own == "" && cell != "" && s.Order != "abcd" && s.Order != "cdab" {
				r.leaveOut("it is not plain whether the order %s swaps the bytes of a register; write abcd, cdab, badc or dcba", cell)
			}
		case own != "" || s.Order != "":
			r.order = cmp.Or(own, s.Order)
		default:
			s.ask("order", r.line, "%s takes several registers, and the table does not say plainly in which order; "+
				"give --order abcd if the high word is first, or --order cdab if the low word is (badc and dcba also swap the bytes)", cmp.Or(r.label, "this row"))
		}
	}
}
