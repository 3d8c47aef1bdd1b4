package canopen

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"strings"
	"time"

	"takt/io/can"
	"takt/io/wire"
)

// The first byte of an SDO frame: its command in the upper three bits, and flags.
const (
	commandMask = 0xE0

	downloadSegment      = 0x00
	startDownload        = 0x20
	startUpload          = 0x40 // and its reply
	uploadSegment        = 0x60
	uploadSegmentReply   = 0x00
	downloadSegmentReply = 0x20
	startDownloadReply   = 0x60
	abortTransfer        = 0x80

	sizeGiven   = 0x01
	expedited   = 0x02 // the data is in this frame; bits 2 and 3 count the unused bytes
	lastSegment = 0x01 // bits 1 to 3 count the unused bytes
	toggle      = 0x10

	segmentSize = 7
	maxTransfer = 4096
)

func sdoFrame(id uint32, command byte, a Address, data uint32) can.Frame {
	return can.New(id, command, byte(a.Index), byte(a.Index>>8), a.Sub, byte(data), byte(data>>8), byte(data>>16), byte(data>>24))
}

func addressIn(f can.Frame) Address { return At(uint16(bitsOf(f.Data[1:3])), f.Data[3]) }
func dataIn(f can.Frame) uint32     { return uint32(bitsOf(f.Data[4:])) }

// segmentFrame takes the next segment off the data.
func segmentFrame(id uint32, command byte, data []byte) (f can.Frame, rest []byte) {
	f = can.Frame{ID: id, Length: 8}
	n := copy(f.Data[1:], data)
	if f.Data[0] = command | byte(segmentSize-n)<<1; n == len(data) {
		f.Data[0] |= lastSegment
	}
	return f, data[n:]
}

func segmentIn(f can.Frame) []byte { return f.Data[1 : 8-f.Data[0]>>1&7] }

// expeditedIn returns the data of an expedited frame. If that gives no size, it is all that the frame has.
func expeditedIn(f can.Frame) []byte {
	if f.Data[0]&sizeGiven == 0 {
		return f.Data[4:max(f.Length, 4)]
	}
	return f.Data[4 : 8-f.Data[0]>>2&3]
}

// isWhole reports whether a reply has all the bytes that its first byte announces. The standard wants
// eight in every frame, but some nodes leave out the unused ones.
func isWhole(reply can.Frame) bool {
	const header = 4 // the command and the address
	need := header
	switch first := reply.Data[0]; first & commandMask {
	case uploadSegmentReply:
		need = 1 + len(segmentIn(reply))
	case downloadSegmentReply:
		need = 1
	case startUpload:
		if first&expedited != 0 {
			need += max(len(expeditedIn(reply)), 1)
		} else if first&sizeGiven != 0 {
			need++
		}
	}
	return int(reply.Length) >= need
}

// refusalIn explains an abort. A code that is cut short is no code.
func refusalIn(abort can.Frame, a Address) wire.Refusal {
	if abort.Length < 8 {
		return wire.Refusal{Reason: fmt.Sprintf("%v: the node refuses, and gives no abort code", a)}
	}
	code := Abort(dataIn(abort))
	return wire.Refusal{Code: uint32(code), Reason: fmt.Sprintf("%v: %v", a, code), Temporary: code.isTemporary(), Busy: code.isBusy()}
}

func (n *Node) hearReply(f can.Frame) {
	if !isWhole(f) {
		n.Counters.Add(wire.ChecksumErrors, 1)
		return
	}
	clear(f.Data[f.Length:])
	select {
	case n.replies <- f:
	default:
		n.Counters.Add(wire.Noise, 1)
	}
}

// Upload reads an object. It also reports whether the node gave its size.
//
//	603#40 01 30 01 ->
//	                <- 583#43 01 30 01 and four bytes, or 41 and the size, and then segments
func (n *Node) Upload(a Address) (data []byte, sized bool, err error) {
	reply, err := n.begin(sdoFrame(idSDORequest+n.id, startUpload, a, 0), startUpload)
	if err != nil || reply.Data[0]&expedited != 0 {
		return expeditedIn(reply), reply.Data[0]&sizeGiven != 0, err
	}
	for turn, done := byte(0), false; !done; turn ^= toggle {
		segment, err := n.proceed(a, can.New(idSDORequest+n.id, uploadSegment|turn, 0, 0, 0, 0, 0, 0, 0), uploadSegmentReply|turn)
		if err != nil {
			return nil, false, err
		}
		if data, done = append(data, segmentIn(segment)...), segment.Data[0]&lastSegment != 0; len(data) > maxTransfer || !done && len(segmentIn(segment)) == 0 {
			return nil, false, n.abort(a, AbortMemory, wire.Refusef("%v is longer than %d bytes", a, maxTransfer))
		}
	}
	if reply.Data[0]&sizeGiven != 0 && dataIn(reply) != uint32(len(data)) {
		n.Counters.Add(wire.ChecksumErrors, 1)
		return nil, false, fmt.Errorf("the node announced %d bytes of %v, and sent %d", dataIn(reply), a, len(data))
	}
	return data, true, nil
}

// Read returns the bits of a number. A reply without a size has junk beyond the declared width.
func (n *Node) Read(a Address, t Type) (uint64, error) {
	data, sized, err := n.Upload(a)
	if err != nil {
		return 0, err
	}
	if size := t.Size(); !sized && size <= len(data) {
		data = data[:size]
	} else if len(data) < size || t.Number().Float && len(data) != size || !fits(data, t) {
		return 0, wire.Refusef("%v has %d bytes, and its declared type %d", a, len(data), size)
	}
	return bitsOf(data[:t.Size()]), nil
}

// fits reports whether the bytes beyond a type's width say nothing, as when a node always sends four.
func fits(data []byte, t Type) bool {
	size, fill := t.Size(), byte(0)
	if t.Number().Signed && data[size-1] >= 0x80 {
		fill = 0xFF
	}
	return len(bytes.Trim(data[size:], "\x00")) == 0 || bytes.Count(data[size:], []byte{fill}) == len(data)-size
}

// ReadText returns a string, without its padding.
func (n *Node) ReadText(a Address) (string, error) {
	data, _, err := n.Upload(a)
	data, _, _ = bytes.Cut(data, []byte{0})
	return strings.ToValidUTF8(strings.TrimRight(string(data), " "), "?"), err
}

// Write sends the bits of a number.
func (n *Node) Write(a Address, t Type, bits uint64) error {
	return n.Download(a, bytesOf(bits, t.Size()))
}

// Download writes an object.
//
//	603#23 80 21 01 and four bytes, or 21 and the size, and then segments ->
//	                <- 583#60 80 21 01
func (n *Node) Download(a Address, data []byte) error {
	id := idSDORequest + n.id
	if len(data) >= 1 && len(data) <= 4 {
		_, err := n.begin(sdoFrame(id, startDownload|expedited|sizeGiven|byte(4-len(data))<<2, a, uint32(bitsOf(data))), startDownloadReply)
		return err
	}
	_, err := n.begin(sdoFrame(id, startDownload|sizeGiven, a, uint32(len(data))), startDownloadReply)
	for turn, done := byte(0), false; err == nil && !done; turn ^= toggle {
		var segment can.Frame
		segment, data = segmentFrame(id, downloadSegment|turn, data)
		_, err = n.proceed(a, segment, downloadSegmentReply|turn)
		done = len(data) == 0
	}
	return err
}

// begin sends a transfer's first frame, once no earlier reply can pass for its own. A short write
// goes out even if that cannot be made sure, as it may be a safe value, but it then counts as unanswered.
func (n *Node) begin(request can.Frame, want byte) (can.Frame, error) {
	if err := n.catchUp(); err != nil {
		if errors.Is(err, wire.ErrTimeout) && request.Data[0]&(commandMask|expedited) == startDownload|expedited {
			n.backlog.aborts++
			if _, err := n.initiate(request, want); err == nil { // catchUp has another round to go, which covers this too
				n.backlog.aborts-- // a reply of this kind has come, so one request fewer can still be aborted
			}
		}
		return can.Frame{}, err
	}
	reply, err := n.initiate(request, want)
	if _, err := accepted(err); err != nil {
		n.backlog = backlogOf(addressIn(request))
	}
	return reply, err
}

// A backlog is the replies that may yet come to requests that have timed out.
type backlog struct {
	owed    bool
	object  Address // that they name
	retried bool    // a request of catchUp has timed out too
	aborts  int     // so many that name no object may be among them
}

func backlogOf(a Address) backlog { return backlog{owed: true, object: a, aborts: 1} }

// claimsAbort reports whether an abort that names no object may be a late one, and then counts it as come.
func (b *backlog) claimsAbort() bool {
	if !b.owed || b.aborts == 0 {
		return false
	}
	b.aborts--
	return true
}

// catchUp waits out the backlog. A reply names only its object, so a late one could pass for the next
// on that object. But a node answers in order: its reply about another shows that no older one is left.
// That reply may itself be a late one, and then the two objects that every node has change places.
func (n *Node) catchUp() error {
	for b := &n.backlog; b.owed; {
		other := atDeviceType
		if b.object == other {
			other = atErrors
		}
		_, err := n.initiate(sdoFrame(idSDORequest+n.id, startUpload, other, 0), startUpload)
		if _, err := accepted(err); err != nil {
			b.retried = true
			return err
		}
		*b = backlog{owed: b.retried, object: other, aborts: b.aborts}
	}
	return nil
}

// initiate takes only a reply that names the request's object.
func (n *Node) initiate(request can.Frame, want byte) (can.Frame, error) {
	a := addressIn(request)
	reply, err := n.exchange(a, request, func(f can.Frame) bool {
		got := addressIn(f)
		if a == AtStore || a == atRestore { // some nodes confirm these with sub-index 0
			got.Sub = a.Sub
		}
		return got == a && f.Data[0]&commandMask == want
	})
	if err == nil || errors.As(err, new(wire.Refusal)) {
		n.previous, n.twins = a, n.twins-cmp.Compare(n.twins, 0)
	}
	if n.twins > 2*twinWeight {
		n.twins = 0
		return reply, wire.Unavailable(fmt.Sprintf("requests are answered twice, so two nodes probably have the number %d", n.id))
	}
	return reply, err
}

func (n *Node) proceed(a Address, request can.Frame, want byte) (can.Frame, error) {
	reply, err := n.exchange(a, request, func(f can.Frame) bool { return f.Data[0]&(commandMask|toggle) == want })
	if errors.Is(err, wire.ErrTimeout) {
		n.backlog = backlogOf(a)
		err = n.abort(a, AbortTimeout, err)
	}
	return reply, err
}

func (n *Node) abort(a Address, code Abort, why error) error {
	return cmp.Or(n.send(sdoFrame(idSDORequest+n.id, abortTransfer, a, uint32(code))), why)
}

func (n *Node) exchange(a Address, request can.Frame, isReply func(can.Frame) bool) (can.Frame, error) {
	n.net.pace(request)
	for len(n.replies) > 0 {
		n.stray(<-n.replies)
	}
	if request.Data[0]&commandMask <= startDownload {
		n.net.noteWrite()
	}
	if err := n.send(request); err != nil {
		return can.Frame{}, err
	}
	n.Counters.Add(wire.Requests, 1)
	for timeout := time.After(n.timeoutFor(a)); ; {
		select {
		case <-timeout:
			n.Counters.Add(wire.Timeouts, 1)
			n.twins = max(n.twins-twinWeight, -4*twinWeight) // its reply may yet come, and is then no twin's
			return can.Frame{}, cmp.Or(n.net.checkSilence(), wire.ErrTimeout)
		case f := <-n.replies:
			switch {
			case f.Data[0] == abortTransfer && (addressIn(f) == a || addressIn(f) == Address{} && !n.backlog.claimsAbort()): // early devices name no object
				n.Counters.Add(wire.Refusals, 1)
				return f, refusalIn(f, a)
			case isReply(f):
				return f, nil
			default:
				n.stray(f)
			}
		}
	}
}

// timeoutFor allows for writing to flash memory.
func (n *Node) timeoutFor(a Address) time.Duration {
	if a.Index == AtStore.Index || a.Index == atRestore.Index {
		return max(n.Timeout, 2*time.Second)
	}
	return n.Timeout
}

// twinWeight is what a second reply counts for. Each clean exchange takes one off.
const twinWeight = 3

// stray notes a reply that nobody waits for.
func (n *Node) stray(f can.Frame) {
	n.Counters.Add(wire.Noise, 1)
	if a := addressIn(f); a == n.previous && a != (Address{}) {
		n.twins += twinWeight
	}
}
