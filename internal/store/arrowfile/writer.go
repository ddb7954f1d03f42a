package arrowfile

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"io"
	"slices"

	"github.com/apache/arrow/go/v15/arrow"
	"github.com/klauspost/compress/zstd"

	"hpvmicro/internal/base/atomicfile"
)

// batchRows is the number of rows that [Writer.Append] gathers before it writes them.
const batchRows = 1 << 16

// Writer streams one table. After the first batches it allocates next to nothing.
type Writer struct {
	frames  *framer
	zstd    *zstd.Encoder
	pending Batch
	last    []packedColumn
	rows    int64

	buffers [][]byte // these three are reused from batch to batch
	offsets []int32
	letters []byte
}

// packedColumn is a column of the last batch. Key columns often repeat it, and then need no compressing.
type packedColumn struct {
	numbers []byte
	strings []string
	buffers [2][]byte // the numbers, or the strings' offsets and letters
}

// NewWriter starts a table on w. The metadata, which may be nil, describes the whole table.
func NewWriter(w io.Writer, columns []Column, metadata map[string]string) (*Writer, error) {
	encoder, err := zstd.NewWriter(nil, zstd.WithEncoderLevel(zstd.SpeedFastest), zstd.WithEncoderConcurrency(1),
		zstd.WithWindowSize(128<<10), zstd.WithLowerEncoderMem(true), zstd.WithEncoderCRC(false),
		zstd.WithAllLitEntropyCompression(true))
	if err != nil {
		return nil, err
	}
	frames, err := newFramer(w, schemaOf(columns, metadata))
	if err != nil {
		return nil, err
	}
	return &Writer{frames: frames, zstd: encoder, pending: NewBatch(columns), last: make([]packedColumn, len(columns))}, nil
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

// Write adds a batch of the table's columns, which the caller may then reuse.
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
	return w.frames.writeFooter()
}

// Rows returns the number of rows written.
func (w *Writer) Rows() int64 { return w.rows }

// Bytes returns the number of bytes written.
func (w *Writer) Bytes() int64 { return w.frames.position }

func (w *Writer) flush() error {
	defer w.pending.Reset()
	return w.write(w.pending)
}

func (w *Writer) write(b Batch) error {
	rows := b.Len()
	if rows == 0 {
		return nil
	}
	w.buffers = w.buffers[:0]
	for i := range b {
		if b[i].Len() != rows {
			return fmt.Errorf("the column %s has %d values in a batch of %d rows", b[i].Name, b[i].Len(), rows)
		}
		w.buffers = append(w.buffers, nil) // no value is null, so the validity bitmap is empty
		w.buffers = append(w.buffers, w.pack(&b[i], &w.last[i])...)
	}
	w.rows += int64(rows)
	return w.frames.writeBatch(rows, len(b), w.buffers)
}

// pack returns the compressed buffers of v.
func (w *Writer) pack(v *Vector, last *packedColumn) [][]byte {
	if v.Type != String {
		if numbers := v.numberBytes(); !bytes.Equal(numbers, last.numbers) {
			last.numbers = append(last.numbers[:0], numbers...)
			last.buffers[0] = w.compress(last.buffers[0], numbers)
		}
		return last.buffers[:1]
	}
	if !slices.Equal(v.Strings, last.strings) {
		last.strings = append(last.strings[:0], v.Strings...)
		w.offsets, w.letters = append(slices.Grow(w.offsets[:0], len(v.Strings)+1), 0), w.letters[:0]
		for _, text := range v.Strings {
			w.letters = append(w.letters, text...)
			w.offsets = append(w.offsets, int32(len(w.letters)))
		}
		last.buffers[0] = w.compress(last.buffers[0], arrow.Int32Traits.CastToBytes(w.offsets))
		last.buffers[1] = w.compress(last.buffers[1], w.letters)
	}
	return last.buffers[:2]
}

// compress overwrites buffer with the length of plain and then its zstd frame.
func (w *Writer) compress(buffer, plain []byte) []byte {
	if len(plain) == 0 {
		return buffer[:0]
	}
	return w.zstd.EncodeAll(plain, binary.LittleEndian.AppendUint64(buffer[:0], uint64(len(plain))))
}
