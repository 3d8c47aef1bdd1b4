package chaos

import (
	"fmt"
	"maps"
	"slices"
	"strings"
)

// An address is an object's index and sub-index, as in a PDO's mapping without the length.
type address uint32

func at(index, sub int) address { return address(index<<8 | sub) }

func (a address) index() int     { return int(a >> 8) }
func (a address) sub() int       { return int(a & 0xFF) }
func (a address) String() string { return fmt.Sprintf(`object: "%04X:%02X"`, a.index(), a.sub()) }

// An object is an entry of a stand-in's dictionary.
type object struct {
	cell
	size     int // in bytes
	access   string
	mappable bool
	factory  uint32   // to which a reset puts a parameter of the communication
	outputs  []*point // that it holds
}

// A dictionary is the objects of a stand-in.
type dictionary map[address]*object

func (d dictionary) value(index, sub int) uint32 {
	if o := d[at(index, sub)]; o != nil {
		return o.value
	}
	return 0
}

// eds describes the dictionary, as CiA 306 says.
func (d dictionary) eds() string {
	var text strings.Builder
	text.WriteString("[DeviceInfo]\nGranularity=8\n")
	for _, a := range slices.Sorted(maps.Keys(d)) {
		o, section := d[a], fmt.Sprintf("%04X", a.index())
		if d[at(a.index(), 1)] != nil {
			section += fmt.Sprintf("sub%X", a.sub())
		}
		mappable := 0
		if o.mappable {
			mappable = 1
		}
		fmt.Fprintf(&text, "[%s]\nParameterName=Object %[1]s\nDataType=%d\nAccessType=%s\nDefaultValue=%d\nPDOMapping=%d\n",
			section, [...]int{1: 5, 2: 6, 4: 7}[o.size], o.access, o.factory, mappable)
	}
	return text.String()
}
