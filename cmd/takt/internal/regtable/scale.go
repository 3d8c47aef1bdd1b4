package regtable

import (
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// What a bare number in the column of scales can do to the raw value.
const (
	multiply = "multiply"
	divide   = "divide"
	exponent = "exponent"
)

var (
	// A scale, and maybe a unit: 0.1, x0.1, /10, 1/10 °C, 10^-2
	scaleForm = regexp.MustCompile(`^([xX*×] ?|1? ?[/÷] ?|10\^)?([-+]?[\d.,]*\d(?:[ ']\d{3})*(?:[eE][-+]?\d+)?) ?([^\d]*\d?)$`)
	// 1,000 is one in France, and a thousand in England.
	twoReadings  = regexp.MustCompile(`^[-+]?[1-9]\d{0,2}[.,]\d{3}$`)
	fixedPoint   = regexp.MustCompile(`^FIX\d$`)
	scaleInText  = regexp.MustCompile(`(?i)[x×*/] ?10+\b|\b0[.,]0*1|tenths|zehntel|dixi[eè]me`)
	factorInUnit = regexp.MustCompile(`10|\d[.,]\d`)
)

// A factor is a scale as a table writes it.
type factor struct {
	number float64
	does   string // "" if the cell does not say
	unit   string
}

func (s *sheet) parseFactor(r *row, cell string) (f factor, ok bool) {
	m := scaleForm.FindStringSubmatch(strings.TrimPrefix(cell, "'"))
	if m == nil || strings.IndexAny(m[3], "/:.,-^*") == 0 {
		return f, false
	}
	digits := strings.NewReplacer(" ", "", "'", "").Replace(m[2])
	if twoReadings.MatchString(digits) {
		switch mark := s.decimalMark(); {
		case mark == "":
			s.ask("decimal", r.line, "the mark in %s may stand before decimals or between thousands; say which mark decimals have, with --decimal point or --decimal comma", m[2])
		case !strings.Contains(digits, mark):
			digits = digits[:len(digits)-4] + digits[len(digits)-3:]
		}
	}
	number, err := strconv.ParseFloat(strings.Replace(digits, ",", ".", 1), 64)
	f = factor{number: number, unit: m[3]}
	switch {
	case strings.ContainsAny(m[1], "/÷"):
		f.does = divide
	case m[1] == "10^":
		f.does = exponent
	case f.unit != "": // as in 10 W
		f.does = multiply
	}
	return f, err == nil
}

var plainDecimal = regexp.MustCompile(`^(?:0([.,])\d+|\d+([.,])\d\d?)$`)

// decimalMark returns "" if neither the user nor the other scales settle it.
func (s *sheet) decimalMark() string {
	if s.mark == nil {
		marks := map[string]string{"point": ".", "comma": ","}[s.Decimal]
		for _, r := range s.rows {
			if m := plainDecimal.FindStringSubmatch(s.cell(r, scaleRole)); m != nil && s.Decimal == "" && !strings.Contains(marks, m[1]+m[2]) {
				marks += m[1] + m[2]
			}
		}
		if s.mark = &marks; len(marks) > 1 {
			marks = ""
		}
	}
	return *s.mark
}

func (f factor) scale(does string) float64 {
	switch {
	case does == divide:
		return 1 / f.number
	case does == exponent && f.number == math.Trunc(f.number) && math.Abs(f.number) <= 20:
		return math.Pow10(int(f.number))
	case does == exponent:
		return math.NaN()
	}
	return f.number
}

// rescale takes a scale that one cell gives. Two cells that each give one may mean one scale or two.
func (r *row) rescale(scale float64, cell string) {
	switch {
	case !(scale != 0 && math.Abs(scale) <= math.MaxFloat64):
		r.leaveOut("%s is no scale that Takt can use", cell)
	case scale != 1 && r.scale != 1:
		r.leaveOut("it has a scale in two cells; keep one")
	case scale != 1:
		r.scale = scale
	}
}

func (s *sheet) readScales() {
	rows := slices.DeleteFunc(kept(s.rows), func(r *row) bool { return r.inBits() || r.form.name == "bool" || r.form.name == "text" })
	for _, column := range s.columns[scaleRole] {
		s.readScaleColumn(rows, column)
	}
	for _, r := range rows {
		if cell := s.cell(r, decimalsRole); whole(cell) >= 0 {
			r.rescale(factor{number: -float64(whole(cell))}.scale(exponent), cell)
		} else if cell != "" {
			r.leaveOut("%s is no number of decimals", cell)
		}
		if cell := s.cell(r, offsetRole); strings.Trim(cell, "0.,") != "" {
			r.leaveOut("it is not plain what the offset %s is added to; add the tag by hand", cell)
		}
		if i := slices.IndexFunc(r.cells, fixedPoint.MatchString); i >= 0 { // a format beside the type, where FIX2 is two decimals
			r.rescale(math.Pow10(-whole(r.cells[i][3:])), r.cells[i])
		}
		s.readUnit(r)
	}
	s.noteHiddenScales(rows)
}

func (s *sheet) readScaleColumn(rows []*row, column int) {
	heading := s.header.cells[column]
	for _, r := range rows {
		cell := r.at(column)
		if cell == "" {
			continue
		}
		f, ok := s.parseFactor(r, cell)
		if !ok || f.unit != "" && f.unit != r.unit && (r.unit != "" || f.unit == "%") { // a spreadsheet may show 0.1 as 10%
			r.leaveOut("the scale %s is no plain number", cell)
			continue
		}
		if f.unit != "" {
			r.unit = f.unit
		}
		if f.does == "" {
			f.does = s.whatScaleDoes(heading, f.number)
		}
		if f.does == "" {
			s.ask("scale", r.line, "%s under %q can mean several things; give --scale multiply if the value is raw × %[1]s, "+
				"--scale divide if it is raw ÷ %[1]s, or --scale exponent if it is raw × 10^%[1]s", cell, heading)
		}
		r.rescale(f.scale(f.does), cell)
	}
}

// whatScaleDoes returns "" where makers differ: to some a gain or a factor of 10 is a step of 0.1.
func (s *sheet) whatScaleDoes(heading string, number float64) string {
	switch {
	case s.Scale != "":
		return s.Scale
	case mentions(heading, divisors):
		return divide
	case mentions(heading, "exponent"):
		return exponent
	case number > 0 && mentions(heading, multipliers), number == 1 && !mentions(heading, "sf"), number > 0 && number < 1 && !mentions(heading, "gain"):
		return multiply
	}
	return ""
}

// readUnit takes the scale out of a unit such as 0.1 V.
func (s *sheet) readUnit(r *row) {
	cell := r.unit
	f, ok := s.parseFactor(r, cell)
	switch isFactor := ok && strings.IndexAny(cell, "0123456789.") == 0; {
	case isFactor && (f.unit != "" || f.does != "" || f.number <= 1): // a bare 3 may be a code
		r.unit = f.unit
		r.rescale(f.scale(f.does), cell)
	case isFactor || factorInUnit.MatchString(cell):
		r.leaveOut("it is not plain whether the unit %s multiplies or divides; give its factor as a scale", cell)
	}
}

// noteHiddenScales points to the rows without a scale whose text seems to give one.
func (s *sheet) noteHiddenScales(rows []*row) {
	var lines []string
	for _, r := range kept(rows) {
		if r.scale == 1 && scaleInText.MatchString(r.label+" "+r.help) {
			lines = append(lines, strconv.Itoa(r.line))
		}
	}
	if lines != nil {
		s.note("A name or a description seems to give a scale, which is not applied. Check these lines of the table: %s.", strings.Join(lines, ", "))
	}
}
