// Package record is the flight recorder, and all that is done with its recordings.
//
// A scan is a pure function, so a recording needs only each cycle's input. It adds a digest of the
// output, to verify a replay by, and checkpoints of the whole state, to begin one from.
// A file is a line with its format, and then blocks: a checkpoint, or a batch of cycles.
package record

import (
	"bytes"
	"compress/flate"
	"encoding/binary"
	"encoding/gob"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"time"

	"takt/internal/stored"
	"takt/internal/textfile"
	"takt/programs"
	"takt/runtime/project"
	"takt/scan"
)

var (
	format    = stored.Format{Name: "recording", Version: 2}
	firstLine = format.String() + "\n"
)

// A header stands before each block, little-endian, with a checksum of its own.
type header struct {
	Run    int64  // when the controller started
	After  uint64 // cycles that had run before the block
	Cycles uint32 // in the block; 0 for a checkpoint
	Size   uint32 // of the deflated content
	Sum    uint32
}

var headerSize = binary.Size(header{}) + crc32.Size

func (h header) isCheckpoint() bool { return h.Cycles == 0 }
func (h header) last() uint64       { return h.After + uint64(h.Cycles) }

// follows reports whether nothing is missing between two blocks.
func (h header) follows(before header) bool { return h.Run == before.Run && h.After == before.last() }

// A packer keeps its compressor, which is large.
type packer struct {
	deflate *flate.Writer
	buffer  bytes.Buffer
}

// pack returns a block, which is valid until the next call. Writing to memory cannot fail.
func (p *packer) pack(h header, content []byte) []byte {
	if p.deflate == nil {
		p.deflate, _ = flate.NewWriter(nil, flate.DefaultCompression)
	}
	block := p.compress(p.deflate, content)
	if int64(len(content)) > maxContent(len(block)-headerSize) {
		loose, _ := flate.NewWriter(nil, flate.HuffmanOnly) // it packs at most eight bytes into one
		block = p.compress(loose, content)
	}
	return seal(h, block)
}

// compress leaves room for the header.
func (p *packer) compress(deflate *flate.Writer, content []byte) []byte {
	p.buffer.Reset()
	p.buffer.Write(make([]byte, headerSize))
	deflate.Reset(&p.buffer)
	_, _ = deflate.Write(content)
	_ = deflate.Close()
	return p.buffer.Bytes()
}

// seal fills in a block's header.
func seal(h header, block []byte) []byte {
	h.Size, h.Sum = uint32(len(block)-headerSize), crc32.ChecksumIEEE(block[headerSize:])
	n, _ := binary.Encode(block, binary.LittleEndian, h)
	binary.LittleEndian.PutUint32(block[n:], crc32.ChecksumIEEE(block[:n]))
	return block
}

var errChecksum = errors.New("a checksum is wrong")

func parseHeader(data []byte) (h header, err error) {
	n, _ := binary.Decode(data, binary.LittleEndian, &h)
	if crc32.ChecksumIEEE(data[:n]) != binary.LittleEndian.Uint32(data[n:]) {
		return h, errChecksum
	}
	return h, nil
}

// maxContent is what a block of that size may hold, so that a small file cannot fill the memory.
func maxContent(size int) int64 { return min(1<<20+16*int64(size), 1<<30) }

func unpack(h header, data []byte) ([]byte, error) {
	if crc32.ChecksumIEEE(data) != h.Sum {
		return nil, errChecksum
	}
	most := maxContent(len(data))
	content, err := io.ReadAll(io.LimitReader(flate.NewReader(bytes.NewReader(data)), most+1))
	if int64(len(content)) > most {
		return nil, fmt.Errorf("a block of %d bytes holds more than %d", len(data), most)
	}
	return content, err
}

// A version is what a start or a reload brings. It and a checkpoint are stored as gobs,
// so a field can be added, but never renamed.
type version struct {
	Sources  textfile.Folder
	Names    []string // of the tags, by the IDs that the cycles use
	Cold     []string // programs that start from their initial state
	Retained []scan.Named
	Reset    []string // variables that start from their initial values
	Edition  int      // of the language, counted from 0

	Simulated bool // in a checkpoint: the run has simulated devices
}

const latestEdition = 1

func (v *version) edition() programs.Edition {
	if v.Edition == 0 {
		return programs.FirstEdition
	}
	return programs.LatestEdition
}

func versionOf(b *project.Build, cold []string, retained []scan.Assignment) version {
	v := version{Sources: b.Sources, Names: make([]string, b.Layout.Len()), Cold: cold, Retained: b.Layout.Name(retained), Edition: latestEdition}
	for id, t := range b.Layout.All() {
		v.Names[id] = t.Name
	}
	return v
}

// A Reload is a version in the form that the recorder takes.
type Reload []byte

// PrepareReload does away from the scan what recording a reload needs.
func PrepareReload(next *project.Build, cold []string, retained []scan.Assignment, reset ...string) Reload {
	v := versionOf(next, cold, retained)
	v.Reset = reset
	return toGob(v)
}

type checkpoint struct {
	Version  version
	Engine   scan.Snapshot
	Programs []programs.Saved
	Since    []uint64 // by ID, the cycle of the tag's last change
	Time     time.Duration
}

func toGob(v any) []byte {
	var buffer bytes.Buffer
	if err := gob.NewEncoder(&buffer).Encode(v); err != nil {
		panic(err) // it depends on the type alone
	}
	return buffer.Bytes()
}

func fromGob(data []byte, into any) error { return gob.NewDecoder(bytes.NewReader(data)).Decode(into) }
