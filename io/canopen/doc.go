// Package canopen is a CANopen master after CiA 301 and 305, and the slave's side for simulators.
//
// A Network is one bus, and a Node one device on it, with a file for each service: sdo.go, nmt.go,
// supervision.go, pdo.go, sync.go, emcy.go and lss.go. In device*.go, a Device makes a driver.Device of
// a Node and a model's Profile, so that a model is little more than its table. The slave*.go files are
// the same services from the other side.
package canopen

// The identifiers of the predefined connection set. A node adds its number to most.
const (
	idNMT        = 0x000
	idSync       = 0x080
	idEmergency  = 0x080
	idTPDO       = 0x180 // and 0x100 more for each further one
	idRPDO       = 0x200
	idSDOReply   = 0x580
	idSDORequest = 0x600
	idState      = 0x700 // boot-up, heartbeat and node guarding
	idLSSReply   = 0x7E4
	idLSSRequest = 0x7E5
	idCount      = 0x800

	// MaxNode is the highest node number.
	MaxNode = 127
)
