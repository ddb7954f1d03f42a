package arrowfile

import (
	"bytes"
	"encoding/binary"
	"io"
	"slices"

	"github.com/apache/arrow/go/v15/arrow"
	"github.com/apache/arrow/go/v15/arrow/ipc"
	flatbuffers "github.com/google/flatbuffers/go"
)

// framer lays out an IPC file around buffers that are already compressed. The Arrow
// library encodes the schema, but its own file writer builds a zstd encoder of many
// megabytes for every batch, at a cost close to that of simulating the rows.
//
// Slots and constants are those of Message.fbs and File.fbs in the Arrow columnar format.
type framer struct {
	w        io.Writer
	position int64
	err      error // of the first write that failed

	schema  []byte // the schema's Message
	blocks  []block
	builder *flatbuffers.Builder
}

// block is the place of a batch in the file.
type block struct{ offset, header, body int64 }

const (
	magic        = "ARROW1"
	continuation = "\xff\xff\xff\xff" // starts a message, before its length
	prefixBytes  = 8                  // those two together
	alignment    = 8

	metadataV5        = 4
	recordBatchHeader = 3
	zstdCodec         = 1
)

func padding[T int | int64](length T) T { return -length & (alignment - 1) }

func newFramer(w io.Writer, schema *arrow.Schema) (*framer, error) {
	var stream bytes.Buffer
	if err := ipc.NewWriter(&stream, ipc.WithSchema(schema)).Close(); err != nil {
		return nil, err
	}
	length := binary.LittleEndian.Uint32(stream.Bytes()[len(continuation):])
	f := &framer{w: w, schema: stream.Bytes()[prefixBytes:][:length], builder: flatbuffers.NewBuilder(1 << 10)}
	f.writePadded([]byte(magic))
	f.writeMessage(f.schema)
	return f, f.err
}

func (f *framer) write(p []byte) {
	if f.err == nil {
		_, f.err = f.w.Write(p)
		f.position += int64(len(p))
	}
}

func (f *framer) writePadded(p []byte) {
	const zeros = "\x00\x00\x00\x00\x00\x00\x00"
	f.write(p)
	if n := padding(len(p)); n > 0 {
		f.write([]byte(zeros[:n]))
	}
}

func (f *framer) writeMessage(message []byte) {
	f.write(binary.LittleEndian.AppendUint32([]byte(continuation), uint32(len(message)+padding(len(message)))))
	f.writePadded(message)
}

func (f *framer) writeBatch(rows, columns int, buffers [][]byte) error {
	var body int64
	for _, buffer := range buffers {
		body += int64(len(buffer) + padding(len(buffer)))
	}

	b := f.builder // flatbuffers are built back to front
	b.Reset()
	b.StartVector(16, len(buffers), alignment)
	offset := body
	for _, buffer := range slices.Backward(buffers) {
		offset -= int64(len(buffer) + padding(len(buffer)))
		b.PrependInt64(int64(len(buffer)))
		b.PrependInt64(offset)
	}
	places := b.EndVector(len(buffers))
	b.StartVector(16, columns, alignment)
	for range columns {
		b.PrependInt64(0) // nulls
		b.PrependInt64(int64(rows))
	}
	nodes := b.EndVector(columns)

	b.StartObject(2) // BodyCompression
	b.PrependInt8Slot(0, zstdCodec, 0)
	compression := b.EndObject()
	b.StartObject(4) // RecordBatch
	b.PrependInt64Slot(0, int64(rows), 0)
	b.PrependUOffsetTSlot(1, nodes, 0)
	b.PrependUOffsetTSlot(2, places, 0)
	b.PrependUOffsetTSlot(3, compression, 0)
	batch := b.EndObject()
	b.StartObject(4) // Message
	b.PrependInt16Slot(0, metadataV5, 0)
	b.PrependByteSlot(1, recordBatchHeader, 0)
	b.PrependUOffsetTSlot(2, batch, 0)
	b.PrependInt64Slot(3, body, 0)
	b.Finish(b.EndObject())

	start := f.position
	f.writeMessage(b.FinishedBytes())
	f.blocks = append(f.blocks, block{start, f.position - start, body})
	for _, buffer := range buffers {
		f.writePadded(buffer)
	}
	return f.err
}

func (f *framer) writeFooter() error {
	f.writeMessage(nil) // ends the stream

	// The footer repeats the schema. A flatbuffer's offsets are relative, so a copy
	// of the whole Message serves, with a pointer to the Schema inside it.
	inside, _ := rootOf(f.schema).child(2)
	b := f.builder
	b.Reset()
	b.Prep(alignment, len(f.schema))
	for _, octet := range slices.Backward(f.schema) {
		b.PlaceByte(octet)
	}
	schema := b.Offset() - inside.Pos

	b.StartVector(24, len(f.blocks), alignment)
	for _, block := range slices.Backward(f.blocks) {
		b.PrependInt64(block.body)
		b.PrependInt64(block.header) // 32 bits and their padding
		b.PrependInt64(block.offset)
	}
	batches := b.EndVector(len(f.blocks))
	b.StartVector(24, 0, alignment)
	dictionaries := b.EndVector(0)
	b.StartObject(4) // Footer
	b.PrependInt16Slot(0, metadataV5, 0)
	b.PrependUOffsetTSlot(1, schema, 0)
	b.PrependUOffsetTSlot(2, dictionaries, 0)
	b.PrependUOffsetTSlot(3, batches, 0)
	b.Finish(b.EndObject())

	footer := b.FinishedBytes()
	f.write(footer)
	f.write(append(binary.LittleEndian.AppendUint32(nil, uint32(len(footer))), magic...))
	return f.err
}
