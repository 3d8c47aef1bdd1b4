package peer

import "takt/scan"

// The topics, after a controller's prefix, that other controllers follow.
const (
	ImageTopic = "/image"
	StateTopic = "/state"
)

// What the state topic holds.
const (
	Online  = "online"
	Offline = "offline"
)

// An Image is a controller's published tags after one cycle. Releases of different ages
// exchange it, so fields may be added, and none may change.
type Image struct {
	Seq       uint64          `json:"seq"`       // counts the images, so that a lost one is noticed
	Whole     bool            `json:"whole"`     // otherwise it has only what changed since the one before
	Heartbeat float64         `json:"heartbeat"` // seconds between two whole ones
	Running   bool            `json:"running"`
	Simulated bool            `json:"simulated"`
	Tags      map[string]Cell `json:"tags"`
	Part      *Part           `json:"part,omitempty"`
}

// A Cell is one tag in an Image.
type Cell struct {
	Value   scan.Value `json:"value"`
	Quality string     `json:"quality"`
}
