package arrowfile

import (
	"errors"
	"fmt"
	"io"

	"github.com/apache/arrow/go/v15/arrow"
	"github.com/apache/arrow/go/v15/arrow/array"
	"github.com/apache/arrow/go/v15/arrow/ipc"
	"github.com/apache/arrow/go/v15/arrow/memory"

	"hpvmicro/internal/atomicfile"
)

// batchRows is the number of rows that [Writer.Append] gathers before it writes them.
const batchRows = 1 << 16

// Writer streams one table.
type Writer struct {
	schema  *arrow.Schema
	file    *ipc.FileWriter
	pending Batch
	offsets [][]int32 // by column, reused for the strings of each batch
	letters [][]byte
}

// NewWriter starts a table on w. The metadata, which may be nil, describes the whole table.
func NewWriter(w io.Writer, columns []Column, metadata map[string]string) (*Writer, error) {
	schema := schemaOf(columns, metadata)
	file, err := ipc.NewFileWriter(&positionWriter{w: w}, ipc.WithSchema(schema), ipc.WithZstd())
	if err != nil {
		return nil, err
	}
	return &Writer{
		schema: schema, file: file, pending: NewBatch(columns),
		offsets: make([][]int32, len(columns)), letters: make([][]byte, len(columns)),
	}, nil
}

// WriteFile makes the file path, whole or not at all, from the rows that fill appends.
func WriteFile(path string, columns []Column, metadata map[string]string, fill func(*Writer) error) error {
	return atomicfile.Write(path, func(out io.Writer) error {
		w, err := NewWriter(out, columns, metadata)
		if err != nil {
			return err
		}
		if err := fill(w); err != nil {
			return err
		}
		return w.Close()
	})
}

// Append adds one row, as [Batch.Append] does.
func (w *Writer) Append(row ...any) error {
	w.pending.Append(row...)
	if w.pending.Len() < batchRows {
		return nil
	}
	return w.flush()
}

// Write adds a batch of the table's columns, and keeps no reference to it.
func (w *Writer) Write(b Batch) error {
	if err := w.flush(); err != nil {
		return err
	}
	return w.write(b)
}

// Close ends the table. It does not close the underlying writer.
func (w *Writer) Close() error {
	if err := w.flush(); err != nil {
		return err
	}
	return w.file.Close()
}

func (w *Writer) flush() error {
	defer w.pending.Reset()
	return w.write(w.pending)
}

func (w *Writer) write(b Batch) error {
	rows := b.Len()
	if rows == 0 {
		return nil
	}
	arrays := make([]arrow.Array, len(b))
	for i := range b {
		if b[i].Len() != rows {
			return fmt.Errorf("the column %s has %d values in a batch of %d rows", b[i].Name, b[i].Len(), rows)
		}
		buffers := []*memory.Buffer{nil} // no value is null
		for _, bytes := range w.buffers(i, &b[i]) {
			buffers = append(buffers, memory.NewBufferBytes(bytes))
		}
		arrays[i] = array.MakeFromData(array.NewData(b[i].Type.arrow(), rows, buffers, nil, 0, 0))
	}
	return w.file.Write(array.NewRecord(w.schema, arrays, int64(rows)))
}

// buffers lays out the values of column i as Arrow does.
func (w *Writer) buffers(i int, v *Vector) [][]byte {
	switch v.Type {
	case Int32:
		return [][]byte{arrow.Int32Traits.CastToBytes(v.Int32s)}
	case Int64:
		return [][]byte{arrow.Int64Traits.CastToBytes(v.Int64s)}
	case Float64:
		return [][]byte{arrow.Float64Traits.CastToBytes(v.Float64s)}
	}
	offsets, letters := append(w.offsets[i][:0], 0), w.letters[i][:0]
	for _, s := range v.Strings {
		letters = append(letters, s...)
		offsets = append(offsets, int32(len(letters)))
	}
	w.offsets[i], w.letters[i] = offsets, letters
	return [][]byte{arrow.Int32Traits.CastToBytes(offsets), letters}
}

// positionWriter serves the Arrow library, which seeks only to learn how much it has written.
type positionWriter struct {
	w        io.Writer
	position int64
}

func (p *positionWriter) Write(data []byte) (int, error) {
	n, err := p.w.Write(data)
	p.position += int64(n)
	return n, err
}

func (p *positionWriter) Seek(offset int64, whence int) (int64, error) {
	if offset != 0 || whence != io.SeekCurrent {
		return 0, errors.ErrUnsupported
	}
	return p.position, nil
}
