//go:build soak

// Package soak runs the built binary on the showcase, while all around it fails.
// It mounts a small disk, so "make soak" gives it a mount namespace of its own.
package soak

import (
	"flag"
	"maps"
	"math/rand/v2"
	"slices"
	"testing"
	"time"
)

var (
	length = flag.Duration("for", 20*time.Minute, "how long the faults go on")
	seed   = flag.Uint64("seed", 1, "chooses the faults")
)

// A fault begins, and returns its end.
type fault func() (mend func())

func faults(site *site, broker *broker, disk disk) map[string]fault {
	all := map[string]fault{"broker stops": broker.stop, "disk fills": disk.fill}
	for name, line := range site.lines {
		all["cut "+name], all["unplug "+name], all["noise on "+name] = line.cut, line.unplug, line.noise
	}
	for _, d := range site.project.Devices {
		all["restart "+d.Name] = func() func() { return site.powerOff(d.Name) }
	}
	return all
}

func TestSoak(t *testing.T) {
	site, broker, disk := newSite(t), newBroker(t), newDisk(t)
	site.extend(broker)
	c := launch(t, site.dir, string(disk))
	c.awaitCalm(broker)
	judge := newJudge(c, site.project)
	stop := c.keepBusy(judge.look)

	all, random := faults(site, broker, disk), rand.New(rand.NewPCG(*seed, 0))
	names, counts := slices.Sorted(maps.Keys(all)), map[string]int{}
	var slowest time.Duration
	var shells, cores []usage
	for began := time.Now(); time.Since(began) < *length && !t.Failed(); {
		var mends []func()
		for _, i := range random.Perm(len(names))[:1+random.IntN(3)] {
			c.note(names[i])
			mends, counts[names[i]] = append(mends, all[names[i]]()), counts[names[i]]+1
		}
		pause := func() { time.Sleep(time.Duration(random.Int64N(int64(3 * time.Second)))) }
		pause()
		blow := chooseBlow(len(shells), float64(time.Since(began))/float64(*length))
		mends, counts[blow.name] = append(mends, c.deal(blow)), counts[blow.name]+1
		pause()
		for _, mend := range mends {
			mend()
		}
		c.note("mended")
		slowest = max(slowest, c.awaitCalm(broker))
		judge.rest()
		shells, cores = append(shells, c.shellUsage()), append(cores, c.coreUsage())
	}
	stop()
	c.awaitCalm(broker)
	judge.compareSettings()
	checkFlat(t, "shell", shells)
	checkFlat(t, "core", cores)
	t.Logf("%d rounds of faults: %v; %d frames spoiled", len(shells), counts, site.spoiled())
	t.Logf("all was back by itself within %v; %d reloads; %d good values judged; %v parts pressed",
		slowest.Round(100*time.Millisecond), c.reloads, judge.judged, c.number("mem.parts"))
	c.end()
}
