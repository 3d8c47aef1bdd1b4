//go:build bench

package bench

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"time"

	"takt/internal/proctest"
)

// BenchmarkDisk runs the showcase on disks of its own, so that the file system's share counts too.
func BenchmarkDisk(b *testing.B) {
	if os.Geteuid() != 0 {
		b.Skip("it takes root to mount a disk")
	}
	const length = 2 * time.Minute
	disks := []*disk{newDisk(b, "defaults", showcase(b)), newDisk(b, "lazytime", showcase(b))}
	time.Sleep(10 * time.Second) // the start writes the history and the tokens
	before := []written{disks[0].written(), disks[1].written()}
	time.Sleep(length)
	perDay := func(before, after float64) float64 { return (after - before) / 1e6 * 24 / length.Hours() }
	for i, d := range disks {
		was, now := before[i], d.written()
		atDisk, recorded := perDay(was.disk, now.disk), perDay(was.recorded, now.recorded)
		report("Written in a day, on ext4 with "+d.option, "%.0f MB at the disk, %.1f times the recording's %.0f MB; the shell %.0f MB, the core %.0f MB",
			atDisk, atDisk/recorded, recorded, perDay(was.shell, now.shell), perDay(was.core, now.core))
	}
}

// A disk is a loop device on which a project runs.
type disk struct {
	*process
	option, device string
}

func newDisk(b *testing.B, option, project string) *disk {
	image, mount := filepath.Join(b.TempDir(), "image"), b.TempDir()
	output(b, "mkfs.ext4", "-q", "-b", "4096", "-E", "lazy_itable_init=0,lazy_journal_init=0", image, "1G")
	output(b, "mount", "-o", "loop,"+option, image, mount)
	b.Cleanup(func() { output(b, "umount", mount) })
	dir := filepath.Join(mount, "press")
	must(b, os.CopyFS(dir, os.DirFS(project)))
	return &disk{launch(b, dir, "--sim"), option, filepath.Base(output(b, "findmnt", "-no", "SOURCE", mount))}
}

// written holds counts of bytes.
type written struct{ disk, shell, core, recorded float64 }

func (d *disk) written() (w written) {
	const sectorsWritten, writeBytes = 6, 11 // the places among the words of the kernel's two files
	output(d.b, "sync", "--file-system", d.dir)
	shell := d.cmd.Process.Pid
	w.disk = 512 * d.number("/sys/block/"+d.device+"/stat", sectorsWritten)
	w.shell, w.core = d.number(fmt.Sprint("/proc/", shell, "/io"), writeBytes), d.number(fmt.Sprint("/proc/", proctest.Core(shell), "/io"), writeBytes)
	files, _ := filepath.Glob(filepath.Join(d.dir, ".takt/recorder/*.takt"))
	for _, file := range files {
		info, err := os.Stat(file)
		must(d.b, err)
		w.recorded += float64(info.Size())
	}
	return w
}

func (d *disk) number(path string, place int) float64 {
	text, err := os.ReadFile(path)
	must(d.b, err)
	n, err := strconv.ParseFloat(strings.Fields(string(text))[place], 64)
	must(d.b, err)
	return n
}

func output(b *testing.B, name string, args ...string) string {
	out, err := exec.Command(name, args...).CombinedOutput()
	if err != nil {
		b.Fatalf("%s: %v: %s", name, err, out)
	}
	return strings.TrimSpace(string(out))
}
