package arrowfile

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"hpvmicro/internal/testkit/testenv"
)

func testColumns() []Column {
	return []Column{
		{"name", String, "text", "A name"}, {"small", Int32, "people", "A key"},
		{"large", Int64, "events", "A count"}, {"share", Float64, "share", "A share"},
	}
}

func testRow(i int) []any {
	return []any{strings.Repeat("é", i/3%3), int64(i % 7), int64(i) << 33, float64(i) / 8}
}

func testBatch(first, end int) Batch {
	b := NewBatch(testColumns())
	for i := first; i < end; i++ {
		b.Append(testRow(i)...)
	}
	return b
}

// writeRows writes a batch of empty strings, two whose keys are the same, and then single rows.
func writeRows(t *testing.T, rows int) string {
	path := filepath.Join(t.TempDir(), "table.arrow")
	err := WriteFile(path, testColumns(), map[string]string{"about": "a test"}, func(w *Writer) error {
		next := 0
		for _, end := range []int{2, 65, 128} {
			if end <= rows {
				if err := w.Write(testBatch(next, end)); err != nil {
					return err
				}
				next = end
			}
		}
		for ; next < rows; next++ {
			if err := w.Append(testRow(next)...); err != nil {
				return err
			}
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	return path
}

func TestRoundTrip(t *testing.T) {
	for _, rows := range []int{0, 1, 128, batchRows + 200} {
		path := writeRows(t, rows)
		r, err := Open(path)
		if err != nil {
			t.Fatal(err)
		}
		r.Close()
		if !slices.Equal(r.Columns, testColumns()) || r.Metadata["about"] != "a test" {
			t.Errorf("read back %v and %v", r.Columns, r.Metadata)
		}
		checkRows(t, path, rows)
	}
}

func checkRows(t *testing.T, path string, rows int) {
	t.Helper()
	read := 0
	_, err := Read(path, func(b Batch) error {
		for row := range b.Len() {
			for i, want := range testRow(read) {
				if got := b[i].Value(row); got != want {
					return fmt.Errorf("row %d: %s is %v, want %v", read, b[i].Name, got, want)
				}
			}
			read++
		}
		return nil
	})
	if err != nil || read != rows {
		t.Errorf("%s: read %d of %d rows: %v", path, read, rows, err)
	}
}

func TestTablesSavedAgainByPyArrowReadAlike(t *testing.T) {
	const script = `
import sys, pyarrow as pa
path = sys.argv[1]
table = pa.ipc.open_file(path).read_all()
def retyped(i, column): return table.set_column(i, table.column_names[i], column)
text, forms = table["name"].combine_chunks(), {"same": table, "float32": retyped(3, table["share"].cast("float32"))}
forms |= {str(t): retyped(0, text.cast(t)) for t in (pa.large_string(), pa.string_view())}
forms |= {"dictionary of " + str(t): retyped(0, text.cast(t).dictionary_encode()) for t in (pa.string(), pa.large_string(), pa.string_view())}
forms |= {t: retyped(1, table["small"].cast(t)) for t in "int8 int16 int64 uint8 uint16 uint32 uint64".split()}
for name, t in forms.items():
    for codec in "zstd", "lz4", None:
        with pa.ipc.new_file(f"{path} read {name} {codec}", t.schema, options=pa.ipc.IpcWriteOptions(compression=codec)) as out:
            out.write_table(t, max_chunksize=101)

import pyarrow.feather, pyarrow.parquet
pa.parquet.write_table(table, path + " Parquet")
pa.feather.write_feather(retyped(1, table["small"].cast("bool")), path + " type bool")
with pa.ipc.new_stream(path + " Arrow stream", table.schema) as out:
    out.write_table(table)
`
	path := writeRows(t, 500)
	if out, err := exec.Command(testenv.Python(t), "-c", script, path).CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	readable, _ := filepath.Glob(path + " read *")
	if len(readable) != 14*3 {
		t.Errorf("the script wrote %q", readable)
	}
	for _, path := range readable {
		checkRows(t, path, 500)
	}
	for _, form := range []string{"Parquet", "type bool", "Arrow stream"} {
		if _, err := Open(path + " " + form); !errors.Is(err, ErrUnsupported) || strings.Count(err.Error(), form) != 2 {
			t.Errorf("%s: %v", form, err)
		}
	}
}

func TestPyArrowValidatesTheFraming(t *testing.T) {
	const script = `
import sys, pyarrow as pa
for path in sys.argv[1:]:
    table = pa.ipc.open_file(path).read_all()
    table.validate(full=True)
    assert table.equals(pa.ipc.open_stream(open(path, "rb").read()[8:]).read_all(), check_metadata=True)
    assert table.schema.field("small").metadata == {b"meaning": b"A key", b"unit": b"people"}
    assert table.to_pylist() == [
        dict(name="\u00e9" * (i // 3 % 3), small=i % 7, large=i << 33, share=i / 8) for i in range(len(table))]
    print(len(table))
`
	out, err := exec.Command(testenv.Python(t), "-c", script, writeRows(t, 0), writeRows(t, 500)).CombinedOutput()
	if err != nil || !slices.Equal(strings.Fields(string(out)), []string{"0", "500"}) {
		t.Fatalf("%v\n%s", err, out)
	}
}

func TestDamagedFilesGiveErrors(t *testing.T) {
	path := writeRows(t, 500)
	whole, _ := os.ReadFile(path)
	for _, length := range []int{0, 7, len(whole) / 2, len(whole) - 1} {
		if err := os.WriteFile(path, whole[:length], 0o666); err != nil {
			t.Fatal(err)
		}
		if _, err := Read(path, func(Batch) error { return nil }); err == nil || !strings.Contains(err.Error(), "damaged") {
			t.Errorf("cut to %d bytes: %v", length, err)
		}
	}
}

// A changed value is for the digest to find. A changed length must not cause a panic, or a vast allocation.
func TestAnyChangedByteOfABatchGivesWholeColumnsOrAnError(t *testing.T) {
	path := writeRows(t, 128)
	whole, _ := os.ReadFile(path)
	r, err := Open(path)
	if err != nil {
		t.Fatal(err)
	}
	r.Close()
	place, refused := r.unpacker.blocks[1], 0
	for at := place.offset; at < place.offset+place.header+place.body; at++ {
		changed := slices.Clone(whole)
		changed[at] ^= 0x55
		if err := os.WriteFile(path, changed, 0o666); err != nil {
			t.Fatal(err)
		}
		_, err := Read(path, func(b Batch) error {
			if slices.ContainsFunc(b, func(v Vector) bool { return v.Len() != b.Len() }) {
				t.Errorf("byte %d: the columns differ in length", at)
			}
			return nil
		})
		if err != nil {
			if refused++; !strings.Contains(err.Error(), "damaged") {
				t.Errorf("byte %d: %v", at, err)
			}
		}
	}
	if refused == 0 {
		t.Error("no change was refused")
	}
}

func TestDigestFollowsValuesAndNotBatches(t *testing.T) {
	sum := func(batches ...Batch) string {
		d := NewDigest(testColumns())
		for _, b := range batches {
			d.Add(b)
		}
		return d.Sum()
	}
	whole := sum(testBatch(0, 1000))
	for cut := 0; cut <= 1000; cut++ {
		if got := sum(testBatch(0, cut), testBatch(cut, 1000)); got != whole {
			t.Fatalf("cutting at row %d changes the digest", cut)
		}
	}
	for _, row := range []int{0, 500, 999} {
		for column, change := range []func(Batch){
			func(b Batch) { b[0].Strings[row] += "x" }, func(b Batch) { b[1].Int32s[row]++ },
			func(b Batch) { b[2].Int64s[row]++ }, func(b Batch) { b[3].Float64s[row] += 1e-9 },
		} {
			b := testBatch(0, 1000)
			if change(b); sum(b) == whole {
				t.Errorf("changing row %d of column %d keeps the digest", row, column)
			}
		}
	}
}
