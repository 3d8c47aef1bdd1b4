package retain

import (
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io/fs"
	"maps"
	"os"
	"runtime/debug"
	"slices"
	"syscall"
	"time"

	bolt "go.etcd.io/bbolt"
	bolterrors "go.etcd.io/bbolt/errors"

	"takt/internal/stored"
	"takt/scan"
)

// The file is a bbolt database with one bucket. A snapshot is a single value with a checksum,
// since bbolt has none for its data.
var (
	format                         = stored.Format{Name: "retained", Version: 1}
	bucket, formatKey, snapshotKey = []byte("takt"), []byte("format"), []byte("snapshot")
)

func encode(values Values) (data []byte) {
	for _, name := range slices.Sorted(maps.Keys(values)) {
		data, _ = scan.TextValue(name).AppendBinary(data)
		data, _ = values[name].AppendBinary(data)
	}
	return binary.LittleEndian.AppendUint32(data, crc32.ChecksumIEEE(data))
}

var errChecksum = errors.New("its checksum is wrong")

func decode(data []byte) (values Values, err error) {
	end := len(data) - crc32.Size
	if end < 0 || crc32.ChecksumIEEE(data[:end]) != binary.LittleEndian.Uint32(data[end:]) {
		return nil, errChecksum
	}
	values, data = Values{}, data[:end]
	for len(data) > 0 && err == nil {
		var name scan.Value
		if name, data, err = scan.CutValue(data); err == nil {
			values[name.Text()], data, err = scan.CutValue(data)
		}
	}
	return values, err
}

// with opens the database for one transaction, so that a disk that comes back is noticed.
// bbolt panics on some damage, and reads beyond a file that was cut short.
func with(path string, readOnly bool, do func(*bolt.DB) error) (err error) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer func() {
		if r := recover(); r != nil {
			err = fmt.Errorf("%v", r)
		}
	}()
	db, err := bolt.Open(path, 0o600, &bolt.Options{ReadOnly: readOnly, Timeout: time.Second})
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, db.Close()) }()
	return do(db)
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return !errors.Is(err, fs.ErrNotExist)
}

// A commit tells one state of the database from all others.
type commit struct {
	Transaction uint64
	Sum         uint32 // the snapshot's
}

func commitOf(tx *bolt.Tx, snapshot []byte) commit {
	return commit{uint64(tx.ID()), binary.LittleEndian.Uint32(snapshot[len(snapshot)-crc32.Size:])}
}

// read returns the latest values, and whether they are later than the database's.
func read(path string) (values Values, isRecent bool, err error) {
	if !exists(path) {
		return Values{}, false, nil
	}
	values, last, err := readDatabase(path)
	if err != nil {
		return nil, false, err
	}
	snapshot, err := readRecent(path, last)
	if snapshot != nil {
		values, err = decode(snapshot)
	}
	return values, snapshot != nil, err
}

func readDatabase(path string) (values Values, last commit, err error) {
	err = with(path, true, func(db *bolt.DB) error {
		return db.View(func(tx *bolt.Tx) (err error) {
			b := tx.Bucket(bucket)
			if b == nil {
				return errors.New("it holds no snapshot")
			} else if err := format.Check(string(b.Get(formatKey))); err != nil {
				return err
			}
			if values, err = decode(b.Get(snapshotKey)); err == nil {
				last = commitOf(tx, b.Get(snapshotKey))
			}
			return err
		})
	})
	return values, last, err
}

// write makes a new file under another name, so that a crash never leaves an empty one.
func write(path string, snapshot []byte) (made commit, err error) {
	target := path
	if !exists(path) {
		target += ".new"
		_ = os.Remove(target) // from such a crash
		f, err := stored.Create(target)
		if err != nil {
			return made, err
		}
		_ = f.Close() // it is empty
	}
	err = with(target, false, func(db *bolt.DB) error {
		return db.Update(func(tx *bolt.Tx) error {
			b, err := tx.CreateBucketIfNotExists(bucket)
			if err != nil {
				return err
			}
			made = commitOf(tx, snapshot)
			return errors.Join(b.Put(formatKey, []byte(format.String())), b.Put(snapshotKey, snapshot))
		})
	})
	if err == nil && target != path {
		err = stored.Rename(target, path)
	}
	return made, err
}

// setAside moves a damaged file out of the way. One that may be sound stays, and closes the store.
func setAside(path string, why error) (closed, report error) {
	aside := path + time.Now().Format(".damaged-20060102-150405.000")
	if errors.Is(why, stored.ErrNewer) || errors.Is(why, fs.ErrPermission) || errors.Is(why, syscall.EIO) || errors.Is(why, bolterrors.ErrTimeout) || os.Rename(path, aside) != nil {
		return fmt.Errorf("%s is left as it is", path), errors.New(path + " cannot be read: " + why.Error())
	}
	for _, suffix := range recentSuffixes {
		_ = os.Rename(path+suffix, aside+suffix) // they are there only after a crash
	}
	return nil, fmt.Errorf("the file is damaged (%v), and was set aside as %s", why.Error(), aside)
}
