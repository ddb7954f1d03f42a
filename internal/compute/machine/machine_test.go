package machine

import (
	"strings"
	"testing"

	"hpvmicro/internal/base/usererr"
)

func TestShare(t *testing.T) {
	for _, c := range []struct{ workers, jobs, gigabytes, parallel, threads int }{
		{8, 50, 1, 8, 1}, {8, 2, 1, 2, 4}, {8, 50, 4, 2, 4}, {8, 50, 9, 1, 8}, {1, 0, 0, 1, 1},
	} {
		parallel, threads, err := share(c.workers, c.jobs, int64(c.gigabytes)*1e9, 10e9)
		if err != nil || parallel != c.parallel || threads != c.threads {
			t.Errorf("%+v: got %d × %d, %v", c, parallel, threads, err)
		}
	}
	if _, _, err := share(8, 1, 9.5e9, 10e9); !usererr.Is(err) || !strings.Contains(err.Error(), "needs about 9.5 GB") {
		t.Errorf("a job too large gives %v", err)
	}
}
