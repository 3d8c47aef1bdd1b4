package stored

import (
	"errors"
	"os"
	"path/filepath"
	"syscall"
	"testing"
)

func TestWhatRootWritesStaysOpenToTheService(t *testing.T) {
	if os.Geteuid() != 0 {
		t.Skip("only root can give a file away")
	}
	const service = 65534
	t.Chdir(t.TempDir())
	err := errors.Join(
		os.Mkdir("project", 0o755), os.Chown("project", service, service),
		MakeDir("project/.takt/history/"), MakeDir("project/.takt"), Write("project/.takt/token", nil),
		os.WriteFile("theirs", nil, 0o600), os.Chown("theirs", service, service), Write("theirs", nil), Write("ours", nil),
	)
	f, createErr := Create(filepath.Join("project/.takt/history", "1"))
	if err = errors.Join(err, createErr, f.Close()); err != nil {
		t.Fatal(err)
	}
	for path, want := range map[string]uint32{
		"project/.takt": service, "project/.takt/history": service, "project/.takt/history/1": service, "project/.takt/token": service,
		"theirs": service, "ours": 0,
	} {
		var stat syscall.Stat_t
		if err := syscall.Stat(path, &stat); err != nil || stat.Uid != want || stat.Mode&0o077 != 0 {
			t.Errorf("%s has the owner %d and the mode %o: %v", path, stat.Uid, stat.Mode, err)
		}
	}
}

func TestAFileIsNoFolder(t *testing.T) {
	path := filepath.Join(t.TempDir(), "file")
	if err := Write(path, nil); err != nil || MakeDir(path) == nil || MakeDir(filepath.Join(path, "below")) == nil {
		t.Error("a folder was made in the place of a file, or the file was not:", err)
	}
}
