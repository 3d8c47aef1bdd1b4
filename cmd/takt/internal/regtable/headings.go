package regtable

import (
	"maps"
	"regexp"
	"slices"
	"strings"
)

// A role is what a column holds.
type role string

const (
	addressRole  role = "address"
	nameRole     role = "name"
	helpRole     role = "description"
	tableRole    role = "table"
	functionRole role = "function"
	typeRole     role = "type"
	sizeRole     role = "size"
	bitRole      role = "bit"
	orderRole    role = "order"
	scaleRole    role = "scale"
	decimalsRole role = "decimals"
	offsetRole   role = "offset"
	unitRole     role = "unit"
	accessRole   role = "access"
)

const (
	registerCounts = `registers words wordcount registercount numberofregisters numberofregs noofregisters noofregs numregisters numregs numberofwords
		regs anzahlregister registeranzahl worte woerter nombrederegistres nbregistres nbderegistres nombredemots mots`
	byteCounts  = "bytes numberofbytes anzahlbytes octets"
	multipliers = "multiplier multiplikator multiplicateur moltiplicatore multiplicador resolution aufloesung risoluzione"
	divisors    = "divisor divider teiler diviseur divisore"
)

var headingTerms = map[role]string{
	addressRole: `address addr adr register reg registeraddress regaddress regaddr registernumber registerno registernr regno startaddress startingaddress
		startregister dataaddress adresse registeradresse registernummer startadresse registre adresseregistre adresseduregistre numeroderegistre
		adressededebut direccion registro indirizzo`,
	nameRole: `name tag tagname signal signalname parameter parametername variable variablename registername label point pointname datapoint item symbol
		bezeichnung benennung kurzname messwert messgroesse datenpunkt nom designation libelle parametre grandeur mnemonique nombre nome parametro`,
	helpRole: `description desc comment comments meaning remark remarks note notes content contents definition beschreibung kommentar bemerkung bedeutung
		inhalt commentaire remarque signification`,
	tableRole:    "table area registertype regtype objecttype registertyp registerart tabelle typederegistre typeregistre",
	functionRole: "function functions functioncode functioncodes fc func funktion funktionscode fonction codefonction codedefonction",
	typeRole:     "type datatype format dataformat encoding typ datentyp datenformat typededonnees typededonnee tipo tipodedato tipodedatos tipodato formato",
	sizeRole:     "size length len count quantity qty datalength laenge groesse anzahl taille longueur longitud lunghezza " + registerCounts + " " + byteCounts,
	bitRole:      "bit bitno bitnr bitnumber bitposition bitindex bitnummer numerodebit",
	orderRole:    "order wordorder byteorder endian endianness reihenfolge wortreihenfolge bytereihenfolge wortfolge ordre ordredesmots ordredesoctets",
	scaleRole: `scale scaling scalefactor scalingfactor factor gain coefficient ratio sf exponent faktor skalierung skalierungsfaktor echelle facteur
		facteurdechelle escala scala fattore ` + multipliers + " " + divisors,
	decimalsRole: "decimals decimalplaces nachkommastellen dezimalstellen kommastellen decimales decimali",
	offsetRole:   "offset versatz decalage",
	unitRole:     "unit units uom engineeringunit engineeringunits einheit unite unites unidad unidades unita",
	accessRole:   "access rw readwrite action rights attribute accesstype zugriff zugriffsart lesenschreiben acces lectureecriture le acceso accesso",
}

var (
	headings   = glossaryOf(headingTerms)
	qualifiers = strings.Fields("modbus hex hexa hexadecimal hexadezimal dec dez decimal dezimal pdu protocol protokoll plc modicon 0 1 zero based")
	brackets   = regexp.MustCompile(`\(.*\)|\[.*\]`)
)

func roleNames() (names []string) {
	for _, r := range slices.Sorted(maps.Keys(headingTerms)) {
		names = append(names, string(r))
	}
	return names
}

// term returns the key of a heading, without what only qualifies it.
func term(heading string) string {
	return strings.Join(slices.DeleteFunc(words(brackets.ReplaceAllString(heading, " ")), func(w string) bool { return slices.Contains(qualifiers, w) }), "")
}

// mentions reports whether a heading has one of the terms, whole or as a word.
func mentions(heading, terms string) bool {
	own := append(words(heading), term(heading))
	return slices.ContainsFunc(strings.Fields(terms), func(t string) bool { return slices.Contains(own, t) })
}

// roleOf returns "" for a column that is not used. It also reports whether the user has chosen it.
func (j *job) roleOf(heading string) (r role, chosen bool) {
	for name, wanted := range j.Columns {
		if heading != "" && strings.EqualFold(tidy(wanted), heading) {
			return role(name), true
		}
	}
	if r = headings[term(heading)]; term(heading) == "" && mentions(heading, "hex dec dez pdu modicon") {
		r = addressRole
	}
	return r, false
}

func (j *job) countHeadings(r record) (count int) {
	for _, cell := range r.cells {
		if role, _ := j.roleOf(cell); role != "" {
			count++
		}
	}
	return count
}

// joinHeaders makes one header of two rows, such as Address above Hex and Dec.
func (j *job) joinHeaders(records []record) (joined []record) {
	for _, r := range records {
		last := len(joined) - 1
		if last < 0 || !j.isHeader(joined[last]) || len(r.filled()) < 2 || slices.ContainsFunc(r.cells, isAddress) ||
			!slices.ContainsFunc(r.cells, func(cell string) bool { return mentions(cell, "hex dec dez decimal") }) {
			joined = append(joined, r)
			continue
		}
		for i, cell := range r.cells[:min(len(r.cells), len(joined[last].cells))] {
			joined[last].cells[i] = strings.TrimSpace(joined[last].cells[i] + " " + cell)
		}
	}
	return joined
}

// isHeader takes no row with a number for one, since a register may well be called "Address".
func (j *job) isHeader(r record) bool {
	if slices.ContainsFunc(r.cells, func(cell string) bool { return cell != "" && cell[0] >= '0' && cell[0] <= '9' && isAddress(cell) }) {
		return false
	}
	count := map[role]int{}
	for _, cell := range r.cells {
		role, _ := j.roleOf(cell)
		count[role]++
	}
	addresses := count[addressRole] + count[offsetRole]
	return addresses > 0 && addresses+count[nameRole]+count[helpRole]+count[functionRole] > 1
}
