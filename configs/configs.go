// Package configs holds the TOML files and the sample workbook that are built into the program.
package configs

import "embed"

// Files are this folder's files, by their paths in it.
//
//go:embed */*.toml */*.xlsx
var Files embed.FS
