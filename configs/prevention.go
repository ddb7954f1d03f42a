package configs

import _ "embed" // for the catalogue

//go:embed prevention.yaml
var prevention string

// Prevention returns the built-in vaccines, screening tests, unit costs and disability
// weights, as YAML in the form that a study file uses to change them.
func Prevention() []byte { return []byte(prevention) }
