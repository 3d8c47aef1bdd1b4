package regtable

import (
	"fmt"
	"strings"
	"testing"

	"takt/internal/diag"
)

// outcome has a line for each tag and each row that is left out, or else for each question.
func outcome(table string, opts Options) string {
	result, err := Import("t.csv", table, opts)
	if err != nil {
		return err.Error()
	}
	_, tags, _ := strings.Cut(result.Profile, "\ntags:\n")
	return strings.TrimSpace(strings.ReplaceAll(tags, "\n  ", "\n"))
}

func TestTables(t *testing.T) {
	for name, c := range map[string]struct {
		table string
		opts  Options
		want  string
	}{
		"English, with titles": {`Power meter PM-1,,,,,
Register list, version 2,,,,

Register,Name,Data type,Scale,Unit,R/W
30001,Voltage L1,FLOAT32,1,V,R
40011,Set point,S16,0.1,°C,R/W
10003,Door,,,,R
00005,Relay,BOOL,,,RW
40020,Serial no.,char[8],,-,RO`, Options{First: "40001", Order: "cdab"}, `voltage_l1: {input: 0, type: float32, order: cdab, unit: V}
set_point: {holding: 10, type: int16, scale: 0.1, unit: °C} # can be written
door: {discrete: 2}
relay: {coil: 4} # can be written
serial_no: {holding: 19, type: text, length: 8, help: 'Serial no.'}`},

		"German, with sections": {`Eingangsregister
Adresse (hex);Bezeichnung;Datentyp;Faktor;Einheit;Zugriff
0000;Öltemperatur;INT16;0,1;°C;L
001A;Zähler;UDINT (CDAB);;10 Wh;L
Halteregister
Adresse (hex);Bezeichnung;Datentyp;Faktor;Einheit;Zugriff
0010;Drehzahl;WORD;1/100;1/min;L/S`, Options{Settings: true}, `oeltemperatur: {input: 0, type: int16, scale: 0.1, unit: °C, help: Öltemperatur}
zaehler: {input: 26, type: uint32, order: cdab, scale: 10, unit: Wh, help: Zähler}
drehzahl: {holding: 16, type: uint16, scale: 0.01, kind: setting, unit: '1/min'}`},

		"French, with function codes and sizes in bytes": {"Adresse\tDésignation\tCode fonction\tTaille\tFormat\tDécimales\tUnité\n" +
			"1\tDébit d’eau\t04\t2\tU16\t2\tm³/h\n2\tÉnergie\t3, 16\t4\tentier signé\t0\tkWh\n9\tNom\t0x03\t6\tchaîne\t\t", Options{First: "1", Order: "abcd"},
			`debit_d_eau: {input: 0, type: uint16, scale: 0.01, unit: m³/h, help: 'Débit d''eau'}
energie: {holding: 1, type: int32, order: abcd, unit: kWh, help: Énergie}
nom: {holding: 8, type: text, length: 6}`},

		"both numbers settle the counting, the radix and the table": {"Register,Description,Start address,Type\n30001,a,0000,u16\n30017,b,0010,u16\n40027,c,001A,u16\n40030,d,0020,u16",
			Options{}, "a: {input: 0, type: uint16}\nb: {input: 16, type: uint16}\nc: {holding: 26, type: uint16}\n" +
				`# line 5: left out "d": its addresses 0020 and 40030 do not agree`},
		"address and register": {"Address,Register,Name,Type\n0x9C40,40001,a,u16\n0x0BB7,3000,b,u16", Options{Table: "input"}, "a: {input: 40000, type: uint16}\nb: {input: 2999, type: uint16}"},
		"six digits":           {"Address,Name,Type\n400001,a,u16\n312346,b,u16\n000002,c,", Options{}, "a: {holding: 0, type: uint16}\nb: {input: 12345, type: uint16}\nc: {coil: 1}"},
		"4x and 0x":            {"Address,Name,Type\n4x0010,a,u16\n0x0010,b,", Options{}, "a: {holding: 9, type: uint16}\nb: {coil: 9}"},
		"as a spreadsheet has them": {"Address;Name;Type\n40.001;a;u16\n40 002;b;u16\n40003,0;c;u16\n40004-40005;d;float", Options{First: "40001", Order: "abcd"},
			"a: {holding: 0, type: uint16}\nb: {holding: 1, type: uint16}\nc: {holding: 2, type: uint16}\nd: {holding: 3, type: float32, order: abcd}"},
		"a gain that divides, at addresses that are sent": {"Signal name,Type,Gain,Address\na,I16,10,40120\nb,U16,\"1,000\",32000",
			Options{First: "0", Table: "holding", Scale: divide, Decimal: "point"}, "a: {holding: 40120, type: int16, scale: 0.1}\nb: {holding: 32000, type: uint16, scale: 0.001}"},
		"bits and arrays": {"Offset,Type,Name,Format,Bit\n0,holding,a,uint16,0\n0,holding,b,bool,15\n1,input,c,int16[4],\n0-7,coil,d,,", Options{},
			"a: {holding: 0, bit: 0}\nb: {holding: 0, bit: 15}\nc: {input: 1, type: int16, count: 4}\nd: {coil: 0, count: 8}"},
		"names": {"Address,Name\n0,end\n1,Online\n2,T\n3,t\n4,1st\n5,温度\n6,Address", Options{Table: "coil"}, "end_0: {coil: 0, help: end}\nonline_1: {coil: 1, help: Online}\n" +
			"t_2: {coil: 2, help: T}\nt_3: {coil: 3, help: t}\nr_1st: {coil: 4, help: '1st'}\ncoil_5: {coil: 5, help: 温度}\naddress: {coil: 6}"},
		"a header of two rows": {"Address,,Name,Type,Scale\nHex,Dec,,,\n00,0,a,u16,0.1\n10,16,b,u16,", Options{Table: "input"},
			"a: {input: 0, type: uint16, scale: 0.1}\nb: {input: 16, type: uint16}"},
		"a slip in a pair makes no coils": {"Address,Register,Name,Type\n0009,10,a,bool\n000A,11,b,bool\n000B,13,c,bool", Options{Table: "input"},
			"a: {input: 9, type: bool}\nb: {input: 10, type: bool}\n" + `# line 4: left out "c": its addresses 000B and 13 do not agree`},
		"wide digits, and whole numbers with a point": {"Address,Name,FC,Type,Scale\n０,a,3.0,u16,０.５", Options{}, "a: {holding: 0, type: uint16, scale: 0.5}"},
		"columns by flag": {"Wo,Was,Gewicht\n0,a,0.5", Options{Table: "input", Type: "int16", Columns: map[string]string{"address": "wo", "name": "Was", "scale": "Gewicht"}},
			"a: {input: 0, type: int16, scale: 0.5}"},
	} {
		if got := outcome(c.table, c.opts); got != c.want {
			t.Errorf("%s: got\n%s\nwant\n%s", name, got, c.want)
		}
	}
}

func TestWhatIsNotPlainIsAskedOnce(t *testing.T) {
	for table, want := range map[string]string{
		"Address,Name,Type\n40001,a,u16\n40002,b,u16":             "t.csv:2: .--first 40001",
		"Address,Name,Table,Type\n1,a,holding,u16":                "t.csv:2: .--first 1",
		"Address,Name,Type\n400000,a,u16":                         "t.csv:2: .--first",
		"Address,Name,Type\n0,a,u16\n1,b,u16":                     "t.csv:2: .--table",
		"Inputs\nAddress,Name,Type\n0,a,u16":                      "t.csv:3: .--table",
		"Address,Name,Table\n0000,a,coil\n0010,b,coil":            "t.csv:3: .--radix",
		"Address,Name\n400001,a":                                  "t.csv:2: .--type",
		"Address,Name,Type,Endian\n400001,a,u32,little endian":    "t.csv:2: .--order",
		"Address,Name,Type,Gain\n400001,a,u16,1\n400002,b,u16,10": "t.csv:3: .--scale",
		"Address,Name,Type,Scale\n400001,a,u16,-1":                "t.csv:2: .--scale",
		"Address;Name;Type;Multiplier\n400001;a;u16;1,000":        "t.csv:2: .--decimal",
		"Address,Register,Name,Table\n0,17,a,coil":                "t.csv:1: .--column address",
		"What,Where\na,1":                                         "t.csv: .no row has the headings",
		"Address,Name,Type\n400001,\"a,u16\n400002,b,u16\n":       "t.csv:2: .does not end with one",
		"Address,Name\n" + strings.Repeat("1,a\n", 20_000):        "t.csv:10001: .too long",
	} {
		at, text, _ := strings.Cut(want, " .")
		if got := outcome(table, Options{}); !strings.HasPrefix(got, at+" ") || !strings.Contains(got, text) || strings.Contains(got, "\n") {
			t.Errorf("%.80q: got %s\nwant %s", table, got, want)
		}
	}
}

func TestRowsThatAreLeftOut(t *testing.T) {
	for line, want := range map[string]string{
		"40010,Reserved,u16,,,,":       "it is reserved",
		"40010,x,uint8,,,,":            "does not know the type uint8",
		"40010,x,,,,,":                 "it has no type",
		"40010,x,u32,1,,,":             "does not take the 1 registers",
		"40010,x,u16,,0,1,V,R":         "it has 8 cells",
		"40010,x,u16,,V_SF,,":          "the scale V_SF is no plain number",
		"40010,x,u16,,0.1,0.1V,":       "a scale in two cells",
		"40010,x,u16,,,V*10,":          "multiplies or divides",
		"40010,x,u16,,,,W":             "can only be written",
		"40010.3,x,bool,,,,":           "has a fraction",
		"40010,x,bit,,,,":              "which bit",
		"40010,x,string,,,,":           "without a length",
		"40010,x,string,200,,,":        "length takes a whole number",
		"50010,x,u16,,,,":              "begins with none of",
		"40000,x,u16,,,,":              "would be -1",
		"10,x,u16,,,,":                 "a coil is one bit",
		"4.00E+04,x,u16,,,,":           "has rounded its address",
		"40010,x,u16,,10%,,":           "no plain number",
		"40010,x,u16,,,3,":             "multiplies or divides",
		"see below,x,u16,,,,":          "is no address",
		"40010,x,u32,,,,\n40011,y,u16": "shares a register with line 4",
	} {
		result, err := Import("t.csv", "Address,Name,Type,Words,Scale,Unit,Access\n40001,a,u16,1,1,V,R\n"+line, Options{First: "40001", Order: "abcd"})
		if err != nil || result.Tags != 1 || result.LeftOut[0].Line != 3 || !strings.Contains(result.LeftOut[0].Message, want) {
			t.Errorf("%s: got %v, %v; want %s", line, result.LeftOut, err, want)
		}
	}
}

func TestWhatIsAssumedIsSaid(t *testing.T) {
	result, err := Import("t.csv", "Address,Name,Type,Sign\n0x10,Level (x10),int,yes", Options{Table: "input"})
	for _, want := range []string{`not used: "Sign"`, "as is usual for hexadecimal", "int is taken as int16", "Check these lines of the table: 2."} {
		if !strings.Contains(strings.Join(result.Notes, "\n"), want) || !strings.Contains(result.Profile, want) {
			t.Errorf("%q is missing from %v (%v)", want, result.Notes, err)
		}
	}
}

func TestALargeTable(t *testing.T) {
	var table strings.Builder
	table.WriteString("Address,Name,Type\n")
	for i := range 2000 {
		fmt.Fprintf(&table, "%d,value,u16\n", i)
	}
	if result, err := Import("t.csv", table.String(), Options{Table: "input"}); result.Tags != 2000 {
		t.Errorf("got %d tags, %v", result.Tags, err)
	}
}

func FuzzImport(f *testing.F) {
	f.Add("Address,Name,Type,Size,Scale,Unit,Access,Bit,Description\n40001,a,u32,2,0.1,V,RW,,\"it's: #1, {x}\"\n40003,null,bool,,,%,W,3,“b”\n5,c,,,,,RW,,*")
	f.Add("Coils\nAdresse;Register;Nom\n0x10;17;é\n1-4;2;!")
	f.Fuzz(func(t *testing.T, table string) {
		result, err := Import("t.csv", table, Options{First: "40001", Order: "abcd", Scale: multiply, Settings: true})
		if err != nil {
			if len(diag.Problems(err)) == 0 || strings.Contains(err.Error(), "too large") {
				t.Fatal(err)
			}
		} else if problems := check(result.Profile); len(problems) > 0 || strings.Contains(result.Profile, ", kind: output") {
			t.Fatalf("%v in\n%s", problems, result.Profile)
		}
	})
}
