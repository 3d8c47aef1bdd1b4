package driver

import "time"

const (
	// jointTries is how often a write of several outputs may fail before each goes alone.
	jointTries = 2
	// After this many times in a row that only single writes got through, they are used for a while.
	maxStrikes = 2
	apartFor   = 10 * time.Minute
)

// joining learns whether a device takes an output together with its neighbours. One may refuse such
// a request, leave it unanswered, or accept it and do nothing. But a disturbance looks the same,
// so joint writes get the blame only when a single write does better right away.
type joining struct {
	joint       bool      // the last write carried other outputs too
	misses      int       // joint writes in a row that have failed
	ignored     bool      // the last of them was accepted, and did not show
	followingUp bool      // it goes alone, since there is no time to see whether the joint write worked
	proven      bool      // a read has shown that a joint write worked
	silence     bool      // the last of them got no answer
	singleAt    time.Time // of the last write that was not joint
	strikes     int
	apartUntil  time.Time
}

func (j *joining) failsJointly(now time.Time) bool {
	return j.misses >= jointTries || now.Before(j.apartUntil)
}

func (j *joining) goesAlone(now time.Time) bool { return j.followingUp || j.failsJointly(now) }

// isDoubtful reports whether the device's word for the last write is worth little.
func (j *joining) isDoubtful() bool { return j.joint && !j.proven }

// writeFailed gives a time-out no second try, unless joint writes are known to work. It costs too much.
func (j *joining) writeFailed(unanswered bool) {
	switch {
	case !j.joint:
		j.acquit()
	case unanswered && !j.proven:
		j.misses, j.silence = jointTries, true
	default:
		j.misses++
	}
}

func (j *joining) writeAccepted(now time.Time) {
	if j.joint {
		j.acquit()
	} else if j.singleAt = now; !j.ignored { // otherwise the next read decides
		j.blame(now)
	}
}

// readDiffers is told whether the device has had time enough to show the value.
func (j *joining) readDiffers(late bool) {
	switch {
	case !j.joint:
		j.acquit()
	case late:
		j.misses, j.ignored, j.proven = jointTries, true, false
	}
}

// readFollows is told whether the device's value has changed.
func (j *joining) readFollows(moved bool, now time.Time) {
	if !j.joint {
		j.blame(now)
	} else if j.acquit(); moved && now.Sub(j.singleAt) > confirmWithin {
		j.proven, j.strikes = true, 0
	}
}

func (j *joining) acquit() { j.misses, j.ignored, j.silence = 0, false, false }

func (j *joining) blame(now time.Time) {
	if j.misses >= jointTries {
		if j.strikes++; j.strikes >= maxStrikes || j.silence {
			j.apartUntil = now.Add(apartFor)
		}
	}
	j.acquit()
}
