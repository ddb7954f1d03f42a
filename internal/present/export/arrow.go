package export

import (
	"io"

	"hpvmicro/internal/store/arrowfile"
)

func writeArrow(out io.Writer, s sheet) error {
	w, err := arrowfile.NewWriter(out, s.columns, nil)
	if err == nil {
		err = s.batches(w.Write)
	}
	if err != nil {
		return err
	}
	return w.Close()
}
