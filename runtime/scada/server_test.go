package scada

import (
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"io"
	"net"
	"strings"
	"sync"
	"testing"
	"time"

	"takt/io/modbus"
	"takt/runtime/controller"
	"takt/runtime/controller/controllertest"
	"takt/scan"
)

const projectFile = `
cycle: 2ms
programs: [main.lua]
buses: {gw: {tcp: "192.0.2.1:502"}}
devices:
  rio:
    model: modbus
    bus: gw
    address: 1
    stale_after: 2s
    tags: {temp: {input: 0}, valve: {coil: 0, kind: output}, kick: {coil: 1, kind: command}}
memory:
  a: {type: int}
  b: {type: int}
  torn: {type: int}
  up: {type: int}
  down: {type: int}
  target: {type: real, initial: 12.5, unit: kN}
  recipe: {type: enum, choices: [small, large], initial: large}
  name: {type: text, initial: abc}
  x: {type: bool, initial: true}
  y: {type: bool}
  cut: {type: bool}
serve:
  modbus:
    allow: [127.0.0.0/8]
    map:
      - {tag: mem.a, holding: 0, type: int16, write: true}
      - {tag: mem.b, holding: 1, type: int16, write: true}
      - {tag: mem.target, holding: 2, type: float32, write: true}
      - {tag: mem.recipe, holding: 4, write: true}
      - {tag: mem.torn, holding: 5}
      - {tag: mem.x, holding: 7, bit: 0, write: true}
      - {tag: mem.y, holding: 7, bit: 3, write: true}
      - {tag: mem.name, holding: 8, type: text, length: 4, write: true}
      - {tag: mem.up, input: 0, type: int32}
      - {tag: mem.down, input: 2, type: int32}
      - {tag: mem.target, input: 4, type: int16, scale: 0.01}
      - {tag: mem.target, input: 5, type: float32, order: cdab}
      - {tag: rio.temp, input: 10}
      - {tag: rio.temp, input: 11, hold: true}
      - {tag: mem.y, coil: 0, write: true}
      - {tag: rio.valve, coil: 1, write: true}
      - {tag: rio.kick, coil: 2, write: true}
      - {tag: mem.x, discrete: 0}
`

const program = `function scan()
  if mem.a ~= mem.b then mem.torn = mem.torn + 1 end
  mem.up, mem.down = mem.up + 1, mem.down - 1
end`

type rig struct {
	*controllertest.Rig
	address string
}

func start(t *testing.T) rig {
	t.Parallel()
	files := controllertest.Files{"takt.yaml": projectFile, "main.lua": program, "plant.lua": "function scan() rio.temp = 21 end"}
	r := controllertest.Start(t, files, controller.Options{Sim: true})
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	r.Must(err)
	t.Cleanup(Serve(r.Controller, listener))
	r.Await("rio.temp", "21")
	return rig{r, listener.Addr().String()}
}

func (r rig) dial() net.Conn {
	conn, err := net.Dial("tcp", r.address)
	r.Must(err)
	r.T.Cleanup(func() { _ = conn.Close() })
	_ = conn.SetDeadline(time.Now().Add(time.Minute))
	return conn
}

// ask takes and returns a PDU in hexadecimal.
func ask(conn net.Conn, request string) string {
	pdu, _ := hex.DecodeString(strings.ReplaceAll(request, " ", ""))
	_, _ = conn.Write(append([]byte{0, 7, 0, 0, 0, byte(len(pdu) + 1), 1}, pdu...))
	header := make([]byte, 7)
	if _, err := io.ReadFull(conn, header); err != nil {
		return "closed"
	}
	reply := make([]byte, header[5]-1)
	_, _ = io.ReadFull(conn, reply)
	return hex.EncodeToString(reply)
}

func (r rig) expect(conn net.Conn, request, want string) {
	r.T.Helper()
	if got := ask(conn, request); got != strings.ReplaceAll(want, " ", "") {
		r.T.Errorf("%s gives %s, want %s", request, got, want)
	}
}

func TestRequestsAndTheirAnswers(t *testing.T) {
	r := start(t)
	conn := r.dial()
	for _, step := range [][2]string{
		{"03 0002 0003", "03 06 4148 0000 0001"},
		{"03 0003 0001", "03 02 0000"},
		{"03 0007 0003", "03 06 0001 6162 6300"},
		{"04 0004 0003", "04 06 04e2 0000 4148"},
		{"02 0000 0001", "02 01 01"},
		{"03 0005 0003", "83 02"}, // 6 is not listed
		{"03 0009 0002", "83 02"},
		{"02 0001 0001", "82 02"},
		{"06 0005 0001", "86 02"}, // read-only
		{"06 0002 4000", "86 02"}, // half a float
		{"06 0004 0002", "86 03"}, // no such choice
		{"10 0002 0002 04 7fc0 0000", "90 03"},
		{"10 0000 0005 0a 0009 0009 4000 0000 0002", "90 03"},
		{"03 0000 0004", "03 08 0000 0000 4148 0000"}, // none of that landed
		{"10 0000 0005 0a fffe fffe 4400 0000 0000", "10 0000 0005"},
		{"03 0000 0005", "03 0a fffe fffe 4400 0000 0000"},
		{"04 0004 0001", "84 04"}, // 51200 would wrap
		{"06 0007 0008", "06 0007 0008"},
		{"02 0000 0001", "02 01 00"},
		{"10 0008 0002 04 5859 0000", "10 0008 0002"},
		{"05 0001 ff00", "05 0001 ff00"},
		{"01 0000 0003", "01 01 03"},
		{"2b 0e 01 00", "ab 01"},
		{"03 0000 007e", "83 03"}, // too many
		{"04 0000 0000", "84 03"},
		{"01 0000 07d1", "81 03"},
		{"02 ffff 0000", "82 03"},
		{"05 0001 0001", "85 03"}, // neither on nor off
		{"0f 0000 0009 01 ff", "8f 03"},
		{"0f 0000 07b1 f7" + strings.Repeat("00", 247), "8f 03"},
		{"10 0000 0002 02 0000", "90 03"},
		{"10 0000 0001 04 0000", "90 03"},
		{"10 0000 007c f8" + strings.Repeat("00", 248), "90 03"},
		{"03 ffff 0002", "83 02"},
		{"01 0000 0003", "01 01 03"}, // the connection is still in step
	} {
		r.expect(conn, step[0], step[1])
	}
	r.Await("mem.name", "XY")
	r.Await("mem.recipe", "small")
	r.AwaitLog("refused: holding 6 is not in the map")
}

func TestAWriteThatIsRefusedInPartChangesNothing(t *testing.T) {
	r := start(t)
	conn := r.dial()
	r.Must(r.Force("rio.valve", scan.BoolValue(false), "test"))
	r.expect(conn, "0f 0000 0002 01 03", "8f 04")
	r.expect(conn, "01 0000 0002", "01 01 00")
	r.AwaitLog("rio.valve is forced")
}

func TestACommandIsSentForAOneAndARepeatedValueIsNoEvent(t *testing.T) {
	r := start(t)
	conn := r.dial()
	for _, request := range []string{"05 0002 ff00", "05 0002 0000", "05 0002 ff00", "06 0004 0000", "06 0004 0000", "06 0000 0001"} {
		r.expect(conn, request, request)
	}
	r.AwaitLog("mem.a: set to 1")
	if log := fmt.Sprint(r.Journal().Events(0, 100)); strings.Count(log, "rio.kick called") != 2 || strings.Count(log, "mem.recipe set") != 1 {
		t.Error(log)
	}
}

func (r rig) reload(name, text string) {
	controllertest.Files{name: text}.Write(r.T, r.Dir)
	_, err := r.Reload("test")
	r.Must(err)
}

func TestALostDeviceGivesAnExceptionUnlessTheMapHolds(t *testing.T) {
	r := start(t)
	conn := r.dial()
	r.expect(conn, "04 000a 0002", "04 04 0015 0015")
	r.reload("plant.lua", "function scan() rio.connected = false end")
	r.Await("rio.temp", "stale")
	r.Until("it is offline", func() bool { return r.Status().Devices["rio"].Problem != "" })
	r.expect(conn, "04 000a 0002", "84 04")
	r.expect(conn, "04 000b 0001", "04 02 0015")
	r.expect(conn, "05 0002 ff00", "85 04")
}

func TestAReadSeesOneCycleAndAWriteLandsWhole(t *testing.T) {
	r := start(t)
	var clients sync.WaitGroup
	for client := range 4 {
		conn := r.dial()
		clients.Go(func() {
			for i := range 100 {
				r.expect(conn, fmt.Sprintf("10 0000 0002 04 %04x %04[1]x", 4*i+client), "10 0000 0002")
				reply, _ := hex.DecodeString(ask(conn, "04 0000 0004"))
				if len(reply) != 10 || binary.BigEndian.Uint32(reply[2:])+binary.BigEndian.Uint32(reply[6:]) != 0 {
					t.Errorf("up and down differ: %x", reply)
				}
			}
		})
	}
	if clients.Wait(); r.Number("mem.torn") != 0 {
		t.Error("a scan saw half a write")
	}
}

func TestTheMapAndTheClientsFollowAReload(t *testing.T) {
	r := start(t)
	conn := r.dial()
	r.reload("takt.yaml", projectFile+"      - {tag: mem.cut, discrete: 1}\n")
	r.Until("it is served", func() bool { return ask(conn, "02 0000 0002") == "020101" })
	r.reload("takt.yaml", strings.Replace(projectFile, "127.0.0.0/8", "192.0.2.7", 1))
	r.expect(conn, "02 0000 0001", "closed")
	r.expect(r.dial(), "02 0000 0001", "closed")
	r.AwaitLog("the client is not listed under allow")

	controllertest.Files{"takt.yaml": strings.Replace(projectFile, "allow: [127.0.0.0/8]", `listen: "127.0.0.1:1"`, 1)}.Write(t, r.Dir)
	if _, err := r.Reload("test"); err == nil || !strings.Contains(err.Error(), "needs a restart") {
		t.Errorf("a new address gives %v", err)
	}
}

func TestSilentAndHalfSentRequestsHoldNoSlot(t *testing.T) {
	r := start(t)
	panel, half := r.dial(), r.dial()
	r.expect(panel, "02 0000 0001", "02 01 01")
	r.expect(half, "02 0000 0001", "02 01 01")
	_, _ = half.Write([]byte{0, 1, 0, 0, 0, 6, 1, 3})
	for range 2 * modbus.MaxClients {
		r.dial()
	}
	r.expect(r.dial(), "02 0000 0001", "02 01 01")
	if _, err := half.Read(make([]byte, 1)); err != io.EOF { //nolint:errorlint // Read returns it as it is
		t.Errorf("half a request ends with %v", err)
	}
	r.expect(panel, "02 0000 0001", "02 01 01")
}

func TestTheMapAsCSV(t *testing.T) {
	var text strings.Builder
	r := start(t)
	r.Must(WriteCSV(&text, Table(r.Build().Serve.Modbus)))
	for _, want := range []string{
		"tag,table,address,reference,bit,count,type,order,scale,offset,access,unit,values,help\n",
		"rio.kick,coil,2,000003,,1,bool,abcd,1,0,command,,,\n",
		"mem.recipe,holding,4,400005,,1,uint16,abcd,1,0,read/write,,0=small 1=large,\n",
		"mem.y,holding,7,400008,3,1,bool,abcd,1,0,read/write,,,\n",
		"mem.target,input,4,300005,,1,int16,abcd,0.01,0,read,kN,,\n",
	} {
		if !strings.Contains(text.String(), want) {
			t.Errorf("%q is not in\n%s", want, &text)
		}
	}
}

func TestGapsMayReadAsZero(t *testing.T) {
	r := start(t)
	conn := r.dial()
	r.reload("takt.yaml", strings.Replace(projectFile, "    map:", "    gaps: zero\n    map:", 1))
	r.Until("the gap is served", func() bool { return ask(conn, "03 0006 0001") == "03020000" })
	r.expect(conn, "03 0003 0009", "03 12 0000 0001 0000 0000 0001 6162 6300 0000 0000")
	r.expect(conn, "03 0006 0003", "03 06 0000 0001 6162")
	r.expect(conn, "04 0007 0004", "04 08 0000 0000 0000 0015")
	r.expect(conn, "02 0000 0010", "02 02 01 00")
	r.expect(conn, "03 ffff 0001", "03 02 0000")
	r.expect(conn, "06 0006 0001", "86 02") // a write must never vanish
	r.expect(conn, "10 0006 0002 04 0000 0000", "90 02")
	r.expect(conn, "03 0007 0001", "03 02 0001")
}

func TestTextsInTheCSVStayTexts(t *testing.T) {
	var text strings.Builder
	err := WriteCSV(&text, []Row{{Tag: "a", Scale: -1, Offset: -2.5, Unit: "+C", Values: "-5 to 5", Help: "=1+1"}})
	if want := "\na,,0,,,0,,,-1,-2.5,,'+C,'-5 to 5,'=1+1\n"; err != nil || !strings.HasSuffix(text.String(), want) {
		t.Errorf("%v: %s", err, &text)
	}
}
