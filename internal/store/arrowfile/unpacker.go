package arrowfile

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"os"
	"slices"

	"github.com/apache/arrow/go/v15/arrow"
	flatbuffers "github.com/google/flatbuffers/go"
	"github.com/klauspost/compress/zstd"
)

// unpacker reads the batches that a [framer] laid out, into memory that it reuses. The Arrow
// library builds a streaming zstd decoder and fresh buffers for each, which takes several times as long.
//
// On a damaged file its methods may panic, as the library's do. They allocate no length
// that the file's size or a second field does not bear out.
type unpacker struct {
	source *os.File
	size   int64
	blocks []block
	zstd   *zstd.Decoder

	message []byte
	buffers []unpackedBuffer
}

// unpackedBuffer is a buffer of the last batch. Key columns often repeat it, and then need no decompressing.
type unpackedBuffer struct{ packed, plain []byte }

// errOtherLayout marks a batch that another program wrote, and that is left to the library.
var errOtherLayout = errors.New("another layout")

func newUnpacker(source *os.File) (*unpacker, error) {
	info, err := source.Stat()
	if err != nil {
		return nil, err
	}
	u := &unpacker{source: source, size: info.Size()}
	const tailBytes = int64(4 + len(magic))
	if err := u.read(u.size-tailBytes, tailBytes); err != nil {
		return nil, err
	}
	if string(u.message[4:]) != magic {
		return nil, errors.New("it does not end as an Arrow file does")
	}
	length := int64(binary.LittleEndian.Uint32(u.message))
	if err := u.read(u.size-tailBytes-length, length); err != nil {
		return nil, err
	}
	for entry := range slices.Chunk(rootOf(u.message).structs(3, 24), 24) { // Footer
		u.blocks = append(u.blocks, block{int64At(entry, 0), int64(flatbuffers.GetInt32(entry[8:])), int64At(entry, 2)})
	}
	u.zstd, err = zstd.NewReader(nil, zstd.WithDecoderConcurrency(1), zstd.WithDecodeAllCapLimit(true))
	return u, err
}

func (u *unpacker) read(offset, length int64) error {
	if offset < 0 || length < 0 || length > u.size-offset {
		return errors.New("a part lies outside the file")
	}
	u.message = slices.Grow(u.message[:0], int(length))[:length]
	_, err := u.source.ReadAt(u.message, offset)
	return err
}

// readBatch puts the batch at an index into b, whose numbers then point into the unpacker's memory.
func (u *unpacker) readBatch(index int, b Batch) error {
	place := u.blocks[index]
	if err := u.read(place.offset, place.header+place.body); err != nil {
		return err
	}
	body := u.message[place.header:len(u.message):len(u.message)]
	batch, _ := rootOf(u.message[prefixBytes:place.header]).child(2) // Message
	if compression, ok := batch.child(3); !ok || compression.GetInt8Slot(slot(0), 0) != zstdCodec {
		return errOtherLayout
	}
	rows, nodes, places := int(batch.GetInt64Slot(slot(0), 0)), batch.structs(1, 16), batch.structs(2, 16)
	if u.buffers == nil {
		u.buffers = make([]unpackedBuffer, 3*len(b))
	}
	next := 0
	unpack := func(length int) ([]byte, error) {
		packed, buffer := body[int64At(places, 2*next):][:int64At(places, 2*next+1)], &u.buffers[next]
		next++
		return u.unpack(buffer, packed, length)
	}
	for i := range b {
		if int64At(nodes, 2*i) != int64(rows) || int64At(nodes, 2*i+1) != 0 {
			return fmt.Errorf("the column %s has missing values", b[i].Name)
		}
		next++ // past the bitmap of missing values
		if err := b[i].fill(rows, unpack); err != nil {
			return err
		}
	}
	return nil
}

// unpack decompresses a buffer that must come to length bytes.
func (u *unpacker) unpack(buffer *unpackedBuffer, packed []byte, length int) (plain []byte, err error) {
	const notCompressed, mostPadding = -1, 64 // as other programs write
	switch {
	case len(packed) == 0:
		buffer.plain = buffer.plain[:0]
	case bytes.Equal(packed, buffer.packed):
	case int64At(packed, 0) == notCompressed:
		buffer.plain = append(buffer.plain[:0], packed[8:]...)
	case int64At(packed, 0) < int64(length) || int64At(packed, 0) > int64(length)+mostPadding:
		return nil, errors.New("a column has the wrong length")
	default:
		room := slices.Grow(buffer.plain[:0], int(int64At(packed, 0)))
		if buffer.plain, err = u.zstd.DecodeAll(packed[8:], room); err != nil {
			buffer.packed = nil
			return nil, err
		}
	}
	buffer.packed = append(buffer.packed[:0], packed...)
	if len(buffer.plain) < length {
		return nil, errors.New("a column is short")
	}
	return buffer.plain[:length:length], nil
}

// fill takes a column's values from its buffers, which unpack gives in turn.
func (v *Vector) fill(rows int, unpack func(length int) ([]byte, error)) error {
	plain, err := unpack([...]int{Int32: 4 * rows, Int64: 8 * rows, Float64: 8 * rows, String: 4 * (rows + 1)}[v.Type])
	if err != nil {
		return err
	}
	switch v.Type {
	case Int32:
		v.Int32s = arrow.Int32Traits.CastFromBytes(plain)
	case Int64:
		v.Int64s = arrow.Int64Traits.CastFromBytes(plain)
	case Float64:
		v.Float64s = arrow.Float64Traits.CastFromBytes(plain)
	case String:
		offsets := arrow.Int32Traits.CastFromBytes(plain)
		letters, err := unpack(int(offsets[rows]))
		if err != nil {
			return err
		}
		v.Strings = slices.Grow(v.Strings[:0], rows)[:rows]
		text := "" // equal neighbours share it, which also makes them quick to compare
		for row := range v.Strings {
			if word := letters[offsets[row]:offsets[row+1]]; string(word) != text {
				text = string(word)
			}
			v.Strings[row] = text
		}
	}
	return nil
}

// object is a flatbuffers table, whose fields are known by their slots.
type object struct{ *flatbuffers.Table }

func rootOf(p []byte) object {
	return object{&flatbuffers.Table{Bytes: p, Pos: flatbuffers.GetUOffsetT(p)}}
}

func slot(n int) flatbuffers.VOffsetT { return flatbuffers.VOffsetT(4 + 2*n) }

func (o object) child(n int) (child object, present bool) {
	at := flatbuffers.UOffsetT(o.Offset(slot(n)))
	if at == 0 {
		return object{}, false
	}
	return object{&flatbuffers.Table{Bytes: o.Bytes, Pos: o.Indirect(o.Pos + at)}}, true
}

// structs returns the bytes of a vector whose items have a fixed size.
func (o object) structs(n, size int) []byte {
	at := flatbuffers.UOffsetT(o.Offset(slot(n)))
	if at == 0 {
		return nil
	}
	return o.Bytes[o.Vector(at):][:o.VectorLen(at)*size]
}

func int64At(p []byte, index int) int64 { return flatbuffers.GetInt64(p[8*index:]) }
