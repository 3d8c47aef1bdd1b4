package canopen

import "fmt"

// An Abort is the code with which one side ends an SDO transfer.
type Abort uint32

// The codes that this package and the simulators give.
const (
	AbortToggle      Abort = 0x05030000
	AbortTimeout     Abort = 0x05040000
	AbortCommand     Abort = 0x05040001
	AbortMemory      Abort = 0x05040005
	AbortUnsupported Abort = 0x06010000
	AbortWriteOnly   Abort = 0x06010001
	AbortReadOnly    Abort = 0x06010002
	AbortNoObject    Abort = 0x06020000
	AbortNotMappable Abort = 0x06040041
	AbortPDOLength   Abort = 0x06040042
	AbortConflict    Abort = 0x06040043
	AbortLength      Abort = 0x06070010
	AbortNoSubindex  Abort = 0x06090011
	AbortValue       Abort = 0x06090030
	AbortTooHigh     Abort = 0x06090031
	AbortTooLow      Abort = 0x06090032
	AbortNoChannel   Abort = 0x060A0023
	AbortNotStored   Abort = 0x08000020
	AbortLocal       Abort = 0x08000021
	AbortState       Abort = 0x08000022
)

var abortTexts = map[Abort]string{
	AbortToggle:      "a segment came out of turn",
	AbortTimeout:     "the transfer took too long",
	AbortCommand:     "the request is not understood",
	AbortMemory:      "there is no room for so much data",
	AbortUnsupported: "the object cannot be used in this way",
	AbortWriteOnly:   "the object can only be written",
	AbortReadOnly:    "the object can only be read",
	AbortNoObject:    "the node has no such object",
	AbortNotMappable: "the object cannot go into a PDO",
	AbortPDOLength:   "the PDO would be too long",
	AbortConflict:    "the value conflicts with another setting",
	0x06040047:       "the node is not set up for this",
	0x06060000:       "the node's hardware has failed",
	AbortLength:      "the data has the wrong length for the object's type",
	0x06070012:       "the data is too long for the object's type",
	0x06070013:       "the data is too short for the object's type",
	AbortNoSubindex:  "the object has no such sub-index",
	AbortValue:       "the node does not accept this value",
	AbortTooHigh:     "the value is too high",
	AbortTooLow:      "the value is too low",
	0x06090036:       "the maximum would be below the minimum",
	AbortNoChannel:   "the node has no free channel",
	0x08000000:       "the node reports an error, without saying which",
	AbortNotStored:   "the node cannot carry this out",
	AbortLocal:       "the node is being operated at its own controls",
	AbortState:       "the node cannot do this in its present state",
	0x08000023:       "the node has no object dictionary",
	0x08000024:       "the node has no data for it yet",
}

// Error also explains the codes of early devices, which may combine the last byte with another class.
func (a Abort) Error() string {
	text, known := abortTexts[a]
	for _, class := range []Abort{0x06090000, 0x06070000, 0x06040000, 0x08000000} {
		if !known && a&0xFF != 0 {
			text, known = abortTexts[class|a&0xFF]
		}
	}
	if !known {
		text = "the node refuses"
	}
	return fmt.Sprintf("%s (SDO abort %08Xh)", text, uint32(a))
}

func (a Abort) isTemporary() bool {
	return a&0xFF == AbortLocal&0xFF || a == AbortState || a == AbortTimeout || a.isBusy()
}

// isBusy holds only where the node has not looked at the request. One that objects to its state or to
// local control has decided, and a command must not take effect later, when that has changed.
func (a Abort) isBusy() bool { return a == AbortNoChannel }
