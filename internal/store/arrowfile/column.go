// Package arrowfile writes and reads tables as Arrow IPC files (Feather v2),
// compressed with zstd, a batch of rows at a time.
//
// It packs and unpacks the batches itself, because Arrow's library builds a zstd encoder or decoder for every one, and writing then costs nearly as
// much as simulating.
package arrowfile

import (
	"fmt"
	"slices"

	"github.com/apache/arrow/go/v15/arrow"
)

// Type is the type of a column's values. Integers are signed because R has no others.
type Type int

// The types of column.
const (
	Int32 Type = iota
	Int64
	Float64
	String
)

func (t Type) arrow() arrow.DataType {
	return [...]arrow.DataType{
		arrow.PrimitiveTypes.Int32, arrow.PrimitiveTypes.Int64, arrow.PrimitiveTypes.Float64, arrow.BinaryTypes.String,
	}[t]
}

func (t Type) String() string {
	return [...]string{"int32", "int64", "float64", "string"}[t]
}

// Column declares a column. Meaning and Unit go into the field's metadata.
type Column struct {
	Name    string
	Type    Type
	Unit    string
	Meaning string
}

// Vector holds a column's values, in the one slice that matches its type.
type Vector struct {
	Column
	Int32s   []int32
	Int64s   []int64
	Float64s []float64
	Strings  []string
}

// Len returns the number of values.
func (v *Vector) Len() int {
	return len(v.Int32s) + len(v.Int64s) + len(v.Float64s) + len(v.Strings)
}

// Number returns the value at row of a column of any numeric type.
func (v *Vector) Number(row int) float64 {
	switch v.Type {
	case Int32:
		return float64(v.Int32s[row])
	case Int64:
		return float64(v.Int64s[row])
	default:
		return v.Float64s[row]
	}
}

// Value returns the value at row as an int64, a float64 or a string.
func (v *Vector) Value(row int) any {
	switch v.Type {
	case Int32:
		return int64(v.Int32s[row])
	case Int64:
		return v.Int64s[row]
	case Float64:
		return v.Float64s[row]
	default:
		return v.Strings[row]
	}
}

// numberBytes returns the memory of a numeric column, which is also how Arrow lays it out.
func (v *Vector) numberBytes() []byte {
	switch v.Type {
	case Int32:
		return arrow.Int32Traits.CastToBytes(v.Int32s)
	case Int64:
		return arrow.Int64Traits.CastToBytes(v.Int64s)
	default:
		return arrow.Float64Traits.CastToBytes(v.Float64s)
	}
}

// Batch is some rows of a table, by column.
type Batch []Vector

// NewBatch returns a batch of no rows.
func NewBatch(columns []Column) Batch {
	b := make(Batch, len(columns))
	for i, c := range columns {
		b[i].Column = c
	}
	return b
}

// Len returns the number of rows.
func (b Batch) Len() int { return b[0].Len() }

// Column returns the column of that name, or nil.
func (b Batch) Column(name string) *Vector {
	for i := range b {
		if b[i].Name == name {
			return &b[i]
		}
	}
	return nil
}

// Grow makes room for that many more rows.
func (b Batch) Grow(rows int) {
	for i := range b {
		switch v := &b[i]; v.Type {
		case Int32:
			v.Int32s = slices.Grow(v.Int32s, rows)
		case Int64:
			v.Int64s = slices.Grow(v.Int64s, rows)
		case Float64:
			v.Float64s = slices.Grow(v.Float64s, rows)
		case String:
			v.Strings = slices.Grow(v.Strings, rows)
		}
	}
}

// Reset drops the rows and keeps their memory.
func (b Batch) Reset() {
	for i := range b {
		v := &b[i]
		v.Int32s, v.Int64s, v.Float64s, v.Strings = v.Int32s[:0], v.Int64s[:0], v.Float64s[:0], v.Strings[:0]
	}
}

// Append adds a row: an int, int32 or int64 for an integer column, and otherwise
// a float64 or a string. Anything else is a fault in the program, and panics.
func (b Batch) Append(row ...any) {
	if len(row) != len(b) {
		panic(fmt.Sprintf("arrowfile: %d values for %d columns", len(row), len(b)))
	}
	for i, value := range row {
		switch v := &b[i]; v.Type {
		case Int32:
			n := integer(value)
			if n != int64(int32(n)) {
				panic(fmt.Sprintf("arrowfile: %d does not fit the column %s", n, v.Name))
			}
			v.Int32s = append(v.Int32s, int32(n))
		case Int64:
			v.Int64s = append(v.Int64s, integer(value))
		case Float64:
			v.Float64s = append(v.Float64s, value.(float64))
		case String:
			v.Strings = append(v.Strings, value.(string))
		}
	}
}

func integer(value any) int64 {
	switch value := value.(type) {
	case int:
		return int64(value)
	case int32:
		return int64(value)
	default:
		return value.(int64)
	}
}

func schemaOf(columns []Column, metadata map[string]string) *arrow.Schema {
	fields := make([]arrow.Field, len(columns))
	for i, c := range columns {
		fields[i] = arrow.Field{
			Name: c.Name, Type: c.Type.arrow(),
			Metadata: arrow.NewMetadata([]string{"meaning", "unit"}, []string{c.Meaning, c.Unit}),
		}
	}
	about := arrow.MetadataFrom(metadata)
	return arrow.NewSchema(fields, &about)
}
