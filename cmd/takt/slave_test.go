package main

import (
	"os"

	"github.com/rogpeppe/go-internal/testscript"

	"takt/io/modbus"
	"takt/io/serial"
)

// A slave refuses every write while a file exists.
type slave struct {
	refusing  string
	registers map[int]uint16
}

func (s slave) Handle(r *modbus.Request) error {
	if _, err := os.Stat(s.refusing); err == nil && r.IsWrite() {
		return modbus.Failure
	}
	for i := range r.Values {
		if at := int(r.Address) + i; r.IsWrite() {
			s.registers[at] = r.Values[i]
		} else {
			r.Values[i] = s.registers[at]
		}
	}
	return nil
}

// serveSlave is the script command "slave PORT FILE". It plays Modbus RTU unit 1 behind the link PORT.
func serveSlave(ts *testscript.TestScript, _ bool, args []string) {
	pty, err := serial.NewPTY()
	ts.Check(err)
	ts.Defer(func() { _ = pty.Close() })
	ts.Check(os.Symlink(pty.Path, ts.MkAbs(args[0])))
	s := slave{ts.MkAbs(args[1]), map[int]uint16{}}
	go func() {
		var listener modbus.Listener
		buf := make([]byte, 256)
		for n, err := pty.Read(buf); err == nil; n, err = pty.Read(buf) {
			_, _ = pty.Write(listener.Hear(buf[:n], modbus.RTU, 1, s))
		}
	}()
}
