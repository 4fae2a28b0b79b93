package main

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"
)

// formats are extensions that promise a format. Others, such as .txt and .out, promise none.
var formats = strings.Fields(`.csv .tsv .tab .xlsx .xls .xlsm .xlsb .xltx .ods .numbers .toml .nl .sol .json .jsonl .yaml .yml .xml .html .htm
	.md .tex .pdf .png .jpg .jpeg .svg .doc .docx .odt .pptx .zip .gz .bz2 .xz .zst .tar .parquet .feather .h5 .mat .npy .npz .pkl .db .sqlite
	.lp .mps .gms .mod .py .jl`)

func extensionOf(path string) string { return strings.ToLower(filepath.Ext(path)) }

// checkExtension refuses an output file whose name promises a format other than those that can be written.
func checkExtension(path string, written ...string) error {
	if extension := extensionOf(path); slices.Contains(formats, extension) && !slices.Contains(written, extension) {
		return fmt.Errorf("%s: this cannot be written as a %s file; let the name end in %s", path, extension, strings.Join(written, " or "))
	}
	return nil
}
