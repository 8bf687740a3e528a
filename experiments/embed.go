// Package experiments holds the shipped experiment files.
package experiments

import "embed"

// Files has one TOML file for each shipped experiment.
//
//go:embed *.toml
var Files embed.FS
