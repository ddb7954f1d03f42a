package table

import "testing"

func TestWhatASpreadsheetWouldWorkOutIsGuarded(t *testing.T) {
	for _, text := range []string{"+5", "-5", "+Inf", "-infinity", "-0x1p2", "-1+1", "=A1", "@a", "\t=1", "'a"} {
		if got := GuardText(text); got != "'"+text || Unguard(got) != text || text != "-5" && Guard(text) != got {
			t.Errorf("%q becomes %q as text, and %q as a cell", text, got, Guard(text))
		}
	}
	for _, cell := range []string{"-5", "-0.25", "-1e-05", "5", "a-b", ""} {
		if got := Guard(cell); got != cell {
			t.Errorf("%q becomes %q", cell, got)
		}
	}
}
