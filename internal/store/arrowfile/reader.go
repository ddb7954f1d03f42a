package arrowfile

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"

	"github.com/apache/arrow/go/v15/arrow/ipc"
)

// ErrDamaged marks a file whose bytes could be read, and are not those of a table.
var ErrDamaged = errors.New("is damaged, or is not one of this program's Arrow files")

// Reader streams one table.
type Reader struct {
	Columns  []Column
	Metadata map[string]string

	source   *os.File
	file     *ipc.FileReader
	unpacker *unpacker
	resaved  bool // some column has a type that a [Writer] does not write
	batch    Batch
	next     int
}

// Open opens a file that a [Writer] wrote.
func Open(path string) (*Reader, error) {
	source, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	r := &Reader{source: source, Metadata: map[string]string{}}
	if err := r.guarded(r.readSchema); err != nil {
		r.Close()
		return nil, err
	}
	return r, nil
}

// Read calls visit with each batch of the file path, and returns its metadata. The batch is reused, and must not be changed.
func Read(path string, visit func(Batch) error) (map[string]string, error) {
	r, err := Open(path)
	if err != nil {
		return nil, err
	}
	defer r.Close()
	for {
		b, err := r.Next()
		if errors.Is(err, io.EOF) {
			return r.Metadata, nil
		}
		if err == nil {
			err = visit(b)
		}
		if err != nil {
			return nil, err
		}
	}
}

// Next returns the next batch, or [io.EOF]. It is valid until the next call, and must not be changed.
func (r *Reader) Next() (Batch, error) {
	if r.next == len(r.unpacker.blocks) {
		return nil, io.EOF
	}
	return r.batch, r.guarded(r.readBatch)
}

// Close releases the file.
func (r *Reader) Close() { _ = r.source.Close() }

// guarded reports damage as an error, where the Arrow library may panic.
func (r *Reader) guarded(read func() error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("%v", cause)
		}
		if errors.Is(err, ErrUnsupported) {
			err = fmt.Errorf("%s %w", r.source.Name(), err)
		} else if _, ofTheDisk := errors.AsType[*fs.PathError](err); err != nil && !ofTheDisk {
			// The cause is not wrapped: an early end of the file must not pass for io.EOF.
			err = fmt.Errorf("%s %w: %s", r.source.Name(), ErrDamaged, err.Error())
		}
	}()
	return read()
}

func (r *Reader) readSchema() (err error) {
	if err := checkFormat(r.source); err != nil {
		return err
	}
	if r.unpacker, err = newUnpacker(r.source); err != nil {
		return err
	}
	if r.file, err = ipc.NewFileReader(r.source); err != nil {
		return err
	}
	about := r.file.Schema().Metadata()
	for i, key := range about.Keys() {
		r.Metadata[key] = about.Values()[i]
	}
	for _, field := range r.file.Schema().Fields() {
		t, err := typeOf(field)
		if err != nil {
			return err
		}
		r.resaved = r.resaved || field.Type.ID() != t.arrow().ID()
		meaning, _ := field.Metadata.GetValue("meaning")
		unit, _ := field.Metadata.GetValue("unit")
		r.Columns = append(r.Columns, Column{Name: field.Name, Type: t, Unit: unit, Meaning: meaning})
	}
	if len(r.Columns) == 0 {
		return errors.New("it has no columns")
	}
	r.batch = NewBatch(r.Columns)
	return nil
}

func (r *Reader) readBatch() error {
	index := r.next
	r.next++
	if !r.resaved {
		if err := r.unpacker.readBatch(index, r.batch); !errors.Is(err, errOtherLayout) {
			return err
		}
	}
	return r.readResavedBatch(index)
}
