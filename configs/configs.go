// Package configs holds the TOML files that are built into the program.
package configs

import "embed"

// Files are this folder's TOML files, by their paths in it.
//
//go:embed */*.toml
var Files embed.FS
