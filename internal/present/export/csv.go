package export

import (
	"encoding/csv"
	"io"
	"math"
	"strconv"

	"hpvmicro/internal/input/table"
	"hpvmicro/internal/store/arrowfile"
)

func writeCSV(w io.Writer, s sheet) error {
	out := csv.NewWriter(w)
	record := make([]string, len(s.columns))
	for i, column := range s.columns {
		record[i] = column.Name
	}
	if err := out.Write(record); err != nil {
		return err
	}
	err := s.batches(func(rows arrowfile.Batch) error {
		for row := range rows.Len() {
			for i := range rows {
				record[i] = csvText(&rows[i], row)
			}
			if err := out.Write(record); err != nil {
				return err
			}
		}
		return nil
	})
	if err != nil {
		return err
	}
	out.Flush()
	return out.Error()
}

func csvText(v *arrowfile.Vector, row int) string {
	switch v.Type {
	case arrowfile.Int32:
		return strconv.Itoa(int(v.Int32s[row]))
	case arrowfile.Int64:
		return strconv.FormatInt(v.Int64s[row], 10)
	case arrowfile.Float64:
		if math.IsNaN(v.Float64s[row]) {
			return ""
		}
		return strconv.FormatFloat(v.Float64s[row], 'f', -1, 64)
	}
	return table.GuardText(v.Strings[row])
}
