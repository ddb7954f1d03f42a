package arrowfile

import (
	"errors"
	"fmt"
	"io"
	"math"

	"github.com/apache/arrow/go/v15/arrow"
	"github.com/apache/arrow/go/v15/arrow/array"
)

// A table that pandas, polars or R saved again has the same values in other types. It is read so that they can be compared.

// ErrUnsupported marks a file that may be sound, and that this program cannot read.
var ErrUnsupported = errors.New("is saved in a form that is not supported")

// checkFormat names the formats that get saved under an Arrow file's name.
func checkFormat(file io.ReaderAt) error {
	start := make([]byte, 4)
	_, _ = file.ReadAt(start, 0) // a file that is shorter is damaged, as the next step finds
	if format, ok := map[string]string{"PAR1": "Parquet", "FEA1": "Feather version 1", continuation: "an Arrow stream"}[string(start)]; ok {
		return fmt.Errorf("%w: %s, in place of an Arrow IPC file", ErrUnsupported, format)
	}
	return nil
}

// typeOf returns the type that holds a field's values.
func typeOf(field arrow.Field) (Type, error) {
	values := field.Type
	if dictionary, ok := values.(*arrow.DictionaryType); ok {
		values = dictionary.ValueType
	}
	switch id := values.ID(); {
	case id == arrow.STRING, id == arrow.LARGE_STRING, id == arrow.STRING_VIEW:
		return String, nil
	case values != field.Type: // a dictionary of other than text
	case id == arrow.INT32:
		return Int32, nil
	case arrow.IsInteger(id):
		return Int64, nil
	case id == arrow.FLOAT32, id == arrow.FLOAT64:
		return Float64, nil
	}
	return 0, fmt.Errorf("%w: the column %s has the type %s", ErrUnsupported, field.Name, field.Type)
}

// readResavedBatch leaves the decoding to the Arrow library.
func (r *Reader) readResavedBatch(index int) error {
	record, err := r.file.RecordAt(index)
	if err != nil {
		return err
	}
	for i, column := range record.Columns() {
		v := &r.batch[i]
		if column.NullN() > 0 {
			return fmt.Errorf("the column %s has missing values", v.Name)
		}
		*v = Vector{Column: v.Column}
		if v.take(column); v.Len() != int(record.NumRows()) {
			return fmt.Errorf("the column %s is short", v.Name)
		}
	}
	return nil
}

// take fills an empty vector, which may then point into the column.
func (v *Vector) take(column arrow.Array) {
	switch column := column.(type) {
	case *array.Int32:
		v.Int32s = column.Int32Values()
	case *array.Int64:
		v.Int64s = column.Int64Values()
	case *array.Float64:
		v.Float64s = column.Float64Values()
	case *array.Int8:
		v.Int64s = widen[int64](column.Int8Values())
	case *array.Int16:
		v.Int64s = widen[int64](column.Int16Values())
	case *array.Uint8:
		v.Int64s = widen[int64](column.Uint8Values())
	case *array.Uint16:
		v.Int64s = widen[int64](column.Uint16Values())
	case *array.Uint32:
		v.Int64s = widen[int64](column.Uint32Values())
	case *array.Uint64:
		for _, n := range column.Uint64Values() {
			v.Int64s = append(v.Int64s, int64(min(n, math.MaxInt64)))
		}
	case *array.Float32:
		v.Float64s = widen[float64](column.Float32Values())
	case *array.Dictionary:
		words := column.Dictionary().(array.StringLike)
		for row := range column.Len() {
			v.Strings = append(v.Strings, words.Value(column.GetValueIndex(row)))
		}
	case array.StringLike:
		for row := range column.Len() {
			v.Strings = append(v.Strings, column.Value(row))
		}
	}
}

func widen[Wide int64 | float64, Narrow int8 | int16 | uint8 | uint16 | uint32 | float32](values []Narrow) []Wide {
	wide := make([]Wide, len(values))
	for i, value := range values {
		wide[i] = Wide(value)
	}
	return wide
}
