package regtable

import (
	"cmp"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// A number is an address as a table writes it.
type number struct {
	value, span int
	digits      string
	fraction    string // after a point: a bit, or a spreadsheet's .0
	marked      bool   // as hexadecimal
	prefix      string // the 4 of 4x0001
}

var (
	grouped     = regexp.MustCompile(`^[1-9]\d{0,2}[ .,']\d{3}$`)
	addressForm = regexp.MustCompile(`^(?:([134])[x:]|(0x|16#|&h|\$|#))?([0-9a-f]{1,6}) ?(h|hex)?(?:[.,](\d\d?))?$`)
	rangeSign   = regexp.MustCompile(` ?(?:-|~|\.\.\.?|…| to | bis | à ) ?`)
)

// parseNumber reads an address or a range. Bare digits have the radix.
func parseNumber(cell string, radix int) (n number, ok bool) {
	ends := rangeSign.Split(strings.ToLower(strings.TrimPrefix(cell, "'")), 2)
	text := ends[0]
	if grouped.MatchString(text) {
		text = text[:len(text)-4] + text[len(text)-3:]
	}
	m := addressForm.FindStringSubmatch(text)
	if m == nil {
		return n, false
	}
	n = number{prefix: m[1], marked: m[2] != "" || m[4] != "", digits: m[3], fraction: m[5]}
	if n.marked {
		radix = 16
	}
	value, err := strconv.ParseInt(n.digits, radix, 32)
	if n.value = int(value); len(ends) == 2 {
		last, ok := parseNumber(rangeSign.Split(ends[1], 2)[0], radix)
		n.span = last.value - n.value + 1
		return n, err == nil && ok && n.span > 0
	}
	return n, err == nil
}

// isAddress wants a digit, since a word such as "feed" is hexadecimal too.
func isAddress(cell string) bool {
	_, ok := parseNumber(cell, 16)
	return ok && strings.ContainsAny(cell, "0123456789")
}

var tableOfPrefix = map[string]string{"0": "coil", "1": "discrete", "3": "input", "4": "holding"}

// classic splits a number such as 40001, 400001 or 4x0001. The table is "" if it is no such number.
func (n number) classic() (table string, rest int) {
	switch {
	case n.prefix != "":
		return tableOfPrefix[n.prefix], n.value
	case n.isLong():
		return tableOfPrefix[strconv.Itoa(n.value/100_000)], n.value % 100_000
	}
	return tableOfPrefix[strconv.Itoa(n.value/10_000)], n.value % 10_000
}

func (n number) isLong() bool { return len(n.digits) == 6 && !n.marked }

// A reading is a column of addresses in one radix.
type reading struct {
	column, radix int
	heading       string
	doubtful      *row // the first that may be in the other radix
	numbers       map[*row]number
}

// readings returns one for a column, or two if its radix is in doubt.
func (s *sheet) readings(column int) []reading {
	heading := s.header.cells[column]
	radixes, doubtful := []int{10}, s.findBareHex(column)
	switch hex, dec := mentions(heading, "hex hexa hexadecimal hexadezimal"), mentions(heading, "dec dez decimal dezimal"); {
	case hex && !dec, hex == dec && s.Radix == "16":
		radixes, doubtful = []int{16}, nil
	case dec && !hex, s.Radix == "10":
		doubtful = nil
	case doubtful != nil:
		radixes = []int{10, 16}
	}
	// Beside 4x0001, 0x0001 is a coil.
	prefixed := s.share(column, func(cell string) bool { n, _ := parseNumber(cell, 10); return n.prefix != "" }) > 0
	var all []reading
	for _, radix := range radixes {
		rd := reading{column, radix, heading, doubtful, map[*row]number{}}
		for _, r := range kept(s.rows) {
			cell, isCoil := r.at(column), false
			if prefixed {
				cell, isCoil = strings.CutPrefix(strings.ToLower(cell), "0x")
			}
			if n, ok := parseNumber(cell, radix); ok {
				if isCoil {
					n.prefix = "0"
				}
				rd.numbers[r] = n
			}
		}
		all = append(all, rd)
	}
	return all
}

// findBareHex returns a row whose address may be hexadecimal without saying so, such as 001A or 0010.
func (s *sheet) findBareHex(column int) *row {
	anyMarked := s.share(column, func(cell string) bool { n, _ := parseNumber(cell, 16); return n.marked }) > 0
	for _, r := range kept(s.rows) {
		n, _ := parseNumber(r.at(column), 16)
		padded := len(n.digits) == 4 && n.digits[0] == '0'
		if isAddress(r.at(column)) && !n.marked && n.prefix == "" && n.value > 9 && (anyMarked || padded || strings.ContainsAny(n.digits, "abcdef")) {
			return r
		}
	}
	return nil
}

// agreement returns which part of the rows with both numbers passes a test.
func agreement(a, b reading, test func(a, b number) bool) float64 {
	both, passed := 0, 0
	for r, n := range a.numbers {
		if other, ok := b.numbers[r]; ok {
			if both++; test(n, other) {
				passed++
			}
		}
	}
	return float64(passed) / float64(max(both, 1))
}

func isNext(sent, counted number) bool { return counted.prefix == "" && counted.value == sent.value+1 }

func isClassicOf(sent, counted number) bool {
	table, rest := counted.classic()
	return table != "" && rest == sent.value+1
}

func (s *sheet) readAddresses() {
	if s.columns[addressRole] == nil {
		s.columns[addressRole], s.columns[offsetRole] = s.columns[offsetRole], nil
	}
	if s.columns[addressRole] == nil {
		s.ask("column", s.header.line, "no column has addresses; name it, as in --column address=HEADING")
		return
	}
	var readings []reading
	for _, column := range slices.Concat(s.columns[addressRole], s.columns[offsetRole]) {
		readings = append(readings, s.readings(column)...)
	}
	if s.readPair(readings) {
		return
	}
	readings = slices.DeleteFunc(readings, func(rd reading) bool {
		return len(rd.numbers) == 0 || slices.Contains(s.columns[offsetRole], rd.column)
	})
	if len(readings) == 0 {
		for _, r := range s.rows {
			s.numberOf(r, reading{column: s.columns[addressRole][0]})
		}
		return
	}
	rd := s.choose(readings)
	first := cmp.Or(s.First, s.plainFirst(rd))
	for _, r := range kept(s.rows) {
		if n, ok := s.numberOf(r, rd); ok && first != "" {
			r.place(n, first)
		} else if ok {
			s.ask("first", r.line, "the table does not say how its addresses count, such as %s under %q; say what it calls the first holding register: "+
				"--first 40001 if 40001 means holding register 0 and 30001 input register 0, --first 1 if 1 means 0, or --first 0 if they are sent as they stand",
				r.at(rd.column), rd.heading)
		}
	}
}

// readPair reads a table that has both the number that is sent and the one that counts from 1.
func (s *sheet) readPair(readings []reading) bool {
	var sent, counted reading
	best, agrees := 0.0, func(a, b number) bool { return isNext(a, b) || isClassicOf(a, b) }
	for _, a := range readings {
		for _, b := range readings {
			if share := agreement(a, b, agrees); a.column != b.column && share > 0.5 && share*float64(len(a.numbers)) > best {
				sent, counted, best = a, b, share*float64(len(a.numbers))
			}
		}
	}
	if sent.numbers == nil {
		return false
	}
	s.note("The addresses under %q are sent as they stand, since those under %q count from 1.", sent.heading, counted.heading)
	s.columns[offsetRole] = slices.DeleteFunc(s.columns[offsetRole], func(column int) bool { return column == sent.column || column == counted.column })
	isClassic := agreement(sent, counted, func(a, b number) bool { return isClassicOf(a, b) && !isNext(a, b) }) > 0
	for _, r := range kept(s.rows) {
		n, ok := s.numberOf(r, sent)
		other, both := counted.numbers[r]
		if ok && both && !agrees(n, other) {
			r.leaveOut("its addresses %s and %s do not agree", r.at(sent.column), r.at(counted.column))
		}
		if r.place(n, "0"); both && isClassic && isClassicOf(n, other) {
			r.table, _ = other.classic()
		}
	}
	return true
}

// choose returns the column to go by. Where there are several, they must say the same.
func (s *sheet) choose(readings []reading) reading {
	rd := readings[max(slices.IndexFunc(readings, func(rd reading) bool { return rd.doubtful == nil }), 0)]
	if r := rd.doubtful; r != nil {
		s.ask("radix", r.line, "the address %s may be hexadecimal or decimal; give --radix 16 or --radix 10", r.at(rd.column))
	}
	agreed := map[int]bool{rd.column: true}
	for _, other := range readings {
		agreed[other.column] = agreed[other.column] || agreement(rd, other, func(a, b number) bool { return a.value == b.value }) == 1
	}
	for _, other := range readings {
		if !agreed[other.column] {
			s.ask("column", s.header.line, "%q and %q have different addresses; choose one, as in --column address=%[1]q", rd.heading, other.heading)
		}
	}
	return rd
}

func (s *sheet) numberOf(r *row, rd reading) (number, bool) {
	n, ok := rd.numbers[r]
	if cell := r.at(rd.column); cell == "" {
		r.leaveOut("it has no address")
	} else if strings.Contains(cell, "E+") {
		r.leaveOut("a spreadsheet has rounded its address to %s; format that column as text, and save the table again", cell)
	} else if !ok {
		r.leaveOut("%q is no address", cell)
	}
	if n.fraction != "" { // 40001.1 and 40001.10 are the same to a spreadsheet
		if strings.Trim(n.fraction, "0") != "" || agreement(rd, rd, func(n, _ number) bool { return strings.Trim(n.fraction, "0") == "" }) < 1 {
			r.leaveOut("its address %s has a fraction; if that is a bit, move it to a column Bit", r.at(rd.column))
		}
	}
	return n, ok
}

// plainFirst returns what a column calls the first holding register, or "" if that is not plain.
// Five digits are not: some makers send 40001 as it stands.
func (s *sheet) plainFirst(rd reading) string {
	if s.First != "" {
		return ""
	}
	all := func(test func(n number) bool) bool {
		return agreement(rd, rd, func(n, _ number) bool { return test(n) }) == 1
	}
	isHex, hasZero := rd.radix == 16 || all(func(n number) bool { return n.marked }), !all(func(n number) bool { return n.value != 0 })
	switch heading := key(rd.heading); {
	case all(func(n number) bool { _, rest := n.classic(); return rest > 0 && (n.prefix != "" || n.isLong()) }):
		s.note("The addresses count from 1: 400001 or 4x0001 is holding register 0. If that is wrong, give --first 40000.")
		return "40001"
	case !all(func(n number) bool { return n.prefix == "" && !n.isLong() }):
	case mentions(rd.heading, "pdu") || strings.Contains(heading, "0based") || strings.Contains(heading, "zerobased"):
		return "0"
	case hasZero && (isHex || all(func(n number) bool { return n.value < 10_000 })):
		s.note("The addresses are sent as they stand, since one of them is 0.")
		return "0"
	case isHex && strings.Contains(strings.ReplaceAll(heading, "dd", "d"), "adr") && !strings.Contains(heading, "1based"):
		s.note("The addresses are sent as they stand, as is usual for hexadecimal ones. If they count from 1, give --first 1.")
		return "0"
	}
	return ""
}

// place gives a row its zero-based address, and its table if the number has that.
func (r *row) place(n number, first string) {
	r.address, r.span = n.value, n.span
	if len(first) > 1 || n.prefix != "" {
		if r.table, r.address = n.classic(); r.table == "" {
			r.leaveOut("its address begins with none of 0, 1, 3 and 4")
		}
	}
	if strings.HasSuffix(first, "1") {
		r.address--
	}
	if r.address < 0 || r.address > 0xFFFF {
		r.leaveOut("its address would be %d, which is not within 0 to 65535; check --first", r.address)
	}
}
