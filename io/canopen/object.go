package canopen

import (
	"encoding/binary"
	"fmt"

	"takt/io/codec"
)

// An Address is an object's index and sub-index.
type Address struct {
	Index uint16
	Sub   uint8
}

// At returns an address.
func At(index uint16, sub uint8) Address { return Address{index, sub} }

func (a Address) String() string { return fmt.Sprintf("%04X:%02X", a.Index, a.Sub) }

// FollowsNode reports whether the object is one of the predefined identifiers, which include the node's number.
func (a Address) FollowsNode() bool {
	first := a.Index &^ (maxPDOs - 1)
	return a == At(0x1014, 0) || a.Sub == subCOBID && (first == rpdoIndex || first == tpdoIndex)
}

// A Type is a data type, by its number in the standard.
type Type uint16

// The common types.
const (
	Boolean Type = 0x01
	Int8    Type = 0x02
	Int16   Type = 0x03
	Int32   Type = 0x04
	Uint8   Type = 0x05
	Uint16  Type = 0x06
	Uint32  Type = 0x07
	Float32 Type = 0x08
	String  Type = 0x09
)

var numberTypes = map[Type]codec.Number{
	Boolean: {Bits: 8}, Float32: {Bits: 32, Float: true}, 0x11: {Bits: 64, Float: true},
	Int8: {Bits: 8, Signed: true}, Int16: {Bits: 16, Signed: true}, 0x10: {Bits: 24, Signed: true}, Int32: {Bits: 32, Signed: true},
	0x12: {Bits: 40, Signed: true}, 0x13: {Bits: 48, Signed: true}, 0x14: {Bits: 56, Signed: true}, 0x15: {Bits: 64, Signed: true},
	Uint8: {Bits: 8}, Uint16: {Bits: 16}, 0x16: {Bits: 24}, Uint32: {Bits: 32},
	0x18: {Bits: 40}, 0x19: {Bits: 48}, 0x1A: {Bits: 56}, 0x1B: {Bits: 64},
}

// Number returns the form of a numeric type. For any other, its Bits are 0.
func (t Type) Number() codec.Number { return numberTypes[t] }

// Size returns a numeric type's bytes, or 0.
func (t Type) Size() int { return t.Number().Bits / 8 }

// Access says what a master may do with an object.
type Access uint8

// The kinds of access.
const (
	ReadOnly Access = 1 << iota
	WriteOnly
	ReadWrite = ReadOnly | WriteOnly
)

// An Object is an entry of a node's dictionary.
type Object struct {
	Address
	Type     Type
	Access   Access
	Mappable bool // into a PDO

	// For simulators.
	Default   uint64 // its bits
	Text      string
	Low, High float64 // the raw values that a write may have, if Low < High
}

// The objects of the communication profile that the master uses by itself.
var (
	atDeviceType = At(0x1000, 0)
	atErrors     = At(0x1001, 0)
	atSyncPeriod = At(0x1006, 0) // in µs
	atGuardTime  = At(0x100C, 0)
	atLifeFactor = At(0x100D, 0)
	atConsumer   = At(0x1016, 1)
	atHeartbeat  = At(0x1017, 0)
	atRestore    = At(0x1011, 1) // brings back the factory's parameters, from the next reset, when it is sent RestoreWord
	// AtStore saves all parameters when it is sent StoreWord.
	AtStore = At(0x1010, 1)
)

// The signatures of the two commands: "save" and "load".
const (
	StoreWord   = 0x65766173
	RestoreWord = 0x64616F6C
)

const identityIndex = 0x1018

// bitsOf reads up to eight bytes, lowest first.
func bitsOf(data []byte) uint64 {
	var padded [8]byte
	copy(padded[:], data)
	return binary.LittleEndian.Uint64(padded[:])
}

func bytesOf(bits uint64, size int) []byte { return binary.LittleEndian.AppendUint64(nil, bits)[:size] }
