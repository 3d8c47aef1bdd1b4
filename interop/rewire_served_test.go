//go:build interop

package interop

import (
	"fmt"
	"io"
	"net"
	"net/http"
	"strings"
	"testing"

	"takt/runtime/controller"
	"takt/runtime/datadir"
)

func (s *shell) metrics() string {
	at, err := datadir.Of(s.dir, "").Find()
	must(s.t, err)
	request, err := http.NewRequestWithContext(s.t.Context(), http.MethodGet, at.URL+"/api/v1/metrics", nil)
	must(s.t, err)
	request.Header.Set("Authorization", "Bearer "+at.Token)
	response, err := http.DefaultClient.Do(request)
	must(s.t, err)
	defer response.Body.Close()
	text, err := io.ReadAll(response.Body)
	must(s.t, err)
	return string(text)
}

// askDiscrete returns the answer to a read of one discrete input, from the function code on.
func askDiscrete(t *testing.T, conn net.Conn, address byte) string {
	_, err := conn.Write([]byte{0, 1, 0, 0, 0, 6, 1, 2, 0, address, 0, 1})
	must(t, err)
	head := make([]byte, 7)
	_, err = io.ReadFull(conn, head)
	must(t, err)
	answer := make([]byte, head[5]-1)
	_, err = io.ReadFull(conn, answer)
	must(t, err)
	return fmt.Sprintf("% x", answer)
}

func TestInteropStatusMetricsAndMapFollowTheWiring(t *testing.T) {
	t.Parallel()
	const on, illegalAddress = "02 01 01", "82 02"
	free, err := net.Listen("tcp", "127.0.0.1:0")
	must(t, err)
	b := newSharedBuses(t)
	write := func(withGuests bool, more string) {
		b.write(withGuests)
		b.edit("buses:", fmt.Sprintf("serve: {modbus: {listen: %q, map: [{tag: rtu.pump, discrete: 0}%s]}}\nbuses:", free.Addr(), more))
	}
	write(false, "")
	must(t, free.Close())
	s := b.run()
	s.awaitRunning("the steady outputs", func() bool { return b.areOn(steadyPumps) })
	panel, err := net.Dial("tcp", free.Addr().String()) // it stays connected
	must(t, err)
	defer panel.Close()
	for _, withGuests := range []bool{true, false, true} {
		more, answer := "", illegalAddress
		if withGuests {
			more, answer = ", {tag: guest_can.pump, discrete: 1}", on
		}
		write(withGuests, more)
		must(t, s.do("POST", "/reload", nil, new(controller.Reloaded)))
		s.awaitRunning("the map", func() bool { return askDiscrete(t, panel, 0) == on && askDiscrete(t, panel, 1) == answer })
		s.awaitRunning("the list of devices", func() bool {
			guest, listed := s.status().Devices["guest_can"]
			return listed == withGuests && guest.Online == withGuests && (!listed || guest.Bus == "field" && guest.Counters["requests"] > 0)
		})
		metrics := s.metrics()
		if strings.Contains(metrics, "guest_") != withGuests || strings.Contains(metrics, `device_online{bus="line",device="guest_rtu",model="modbus"} 1`) != withGuests {
			t.Errorf("with guests %v, the metrics are\n%s", withGuests, metrics)
		}
	}
	s.end()
}
