version: "2"
linters:
  default: standard
  enable: [depguard, errorlint, unconvert, nolintlint]
  settings:
    errcheck:
      exclude-functions: [fmt.Fprint, fmt.Fprintf, fmt.Fprintln]
    # A station imports only earlier ones: docs/architecture.md has their order. Tests may import any.
    depguard:
      rules:
        model:
          files: ["${base-path}/{events,agents,partnerships,engine}/**", "!$test"]
          list-mode: lax
          allow: [hpvmicro/events, hpvmicro/agents, hpvmicro/partnerships, hpvmicro/engine/internal, hpvmicro/internal/base/usererr]
          deny:
            - {pkg: hpvmicro, desc: the model knows nothing of studies or files}
            - {pkg: os, desc: the model does no I/O}
        base:
          files: ["${base-path}/internal/{base,version}/**", "!$test"]
          list-mode: lax
          allow: [hpvmicro/internal/base]
          deny: [{pkg: hpvmicro, desc: base lies below every station}]
        before-plan:
          files: ["${base-path}/{configs,internal/input}/**", "!$test"]
          deny: [{pkg: hpvmicro/internal/plan, desc: plan is a later station}]
        before-compute:
          files: ["${base-path}/{configs,internal/input,internal/plan}/**", "!$test"]
          deny: [{pkg: hpvmicro/internal/compute, desc: compute is a later station}]
        before-store:
          files: ["${base-path}/{configs,internal/input,internal/plan,internal/compute}/**", "!$test"]
          deny:
            - {pkg: hpvmicro/internal/store, desc: store is a later station}
            - {pkg: hpvmicro/calibration, desc: calibration uses the stations up to store}
        before-analysis:
          files: ["${base-path}/{configs,calibration,internal/input,internal/plan,internal/compute,internal/store}/**", "!$test"]
          deny: [{pkg: hpvmicro/internal/analysis, desc: analysis is a later station}]
        before-present:
          files: ["${base-path}/{configs,calibration,internal}/**", "!${base-path}/internal/{present,companion,serve}/**", "!$test"]
          deny: [{pkg: hpvmicro/internal/present, desc: present is a later station}]
        before-companion:
          files: ["${base-path}/{configs,calibration,study,internal}/**", "!${base-path}/internal/companion/**", "!$test"]
          deny: [{pkg: hpvmicro/internal/companion, desc: only the commands use the companion models}]
        below-study:
          files: ["${base-path}/{configs,calibration,internal}/**", "!${base-path}/internal/serve/**", "!$test"]
          deny: [{pkg: hpvmicro/study, desc: study joins the stations and lies above them}]
        through-study:
          files: ["${base-path}/cmd/hpvmicro/{run,verify,summary,report,export,optimise,calibrate,validate}.go"]
          list-mode: lax
          allow: [hpvmicro/internal/base]
          deny: [{pkg: hpvmicro/internal, desc: these commands are flags and printing over package study}]
        serve:
          files: ["${base-path}/internal/serve/**", "!$test"]
          deny:
            - {pkg: hpvmicro/internal/compute, desc: the page runs studies through package study}
            - {pkg: hpvmicro/internal/store, desc: the page opens results through package study}
            - {pkg: hpvmicro/internal/analysis, desc: the page gets summaries through package study}
        testkit:
          files: ["!$test", "!${base-path}/internal/testkit/**"]
          deny: [{pkg: hpvmicro/internal/testkit, desc: only tests may use it}]
formatters:
  enable: [gofmt]
