package arrowfile

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"

	"github.com/apache/arrow/go/v15/arrow"
	"github.com/apache/arrow/go/v15/arrow/array"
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
	wideText bool // strings have 64-bit offsets, as polars saves them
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

// Read calls visit with each batch of the file path. The batch is reused, and must not be changed.
func Read(path string, visit func(Batch) error) error {
	r, err := Open(path)
	if err != nil {
		return err
	}
	defer r.Close()
	for {
		b, err := r.Next()
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err == nil {
			err = visit(b)
		}
		if err != nil {
			return err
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
		if _, ofTheDisk := errors.AsType[*fs.PathError](err); err != nil && !ofTheDisk {
			// The cause is not wrapped: an early end of the file must not pass for io.EOF.
			err = fmt.Errorf("%s %w: %s", r.source.Name(), ErrDamaged, err.Error())
		}
	}()
	return read()
}

func (r *Reader) readSchema() (err error) {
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
	types := map[arrow.Type]Type{
		arrow.INT32: Int32, arrow.INT64: Int64, arrow.FLOAT64: Float64, arrow.STRING: String, arrow.LARGE_STRING: String,
	}
	for _, field := range r.file.Schema().Fields() {
		t, ok := types[field.Type.ID()]
		if !ok {
			return fmt.Errorf("the column %s has the type %s", field.Name, field.Type)
		}
		r.wideText = r.wideText || field.Type.ID() == arrow.LARGE_STRING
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
	if !r.wideText {
		if err := r.unpacker.readBatch(index, r.batch); !errors.Is(err, errOtherLayout) {
			return err
		}
	}
	return r.readResavedBatch(index)
}

// readResavedBatch reads a table that was saved again by another program, so that its values can be compared.
func (r *Reader) readResavedBatch(index int) error {
	record, err := r.file.RecordAt(index)
	if err != nil {
		return err
	}
	r.batch.Reset() // the numeric columns will point into the record
	for i, column := range record.Columns() {
		v := &r.batch[i]
		if column.NullN() > 0 {
			return fmt.Errorf("the column %s has missing values", v.Name)
		}
		switch column := column.(type) {
		case *array.Int32:
			v.Int32s = column.Int32Values()
		case *array.Int64:
			v.Int64s = column.Int64Values()
		case *array.Float64:
			v.Float64s = column.Float64Values()
		case array.StringLike:
			for row := range column.Len() {
				v.Strings = append(v.Strings, column.Value(row))
			}
		}
		if v.Len() != int(record.NumRows()) {
			return fmt.Errorf("the column %s is short", v.Name)
		}
	}
	return nil
}
