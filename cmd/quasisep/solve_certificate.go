package main

import (
	"cmp"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"

	"github.com/quasisep/quasisep/internal/atomicfile"
	"github.com/quasisep/quasisep/solvers"
)

// checkCertificatePath refuses, before a long search, a path that cannot hold the certificate or whose content must not be replaced.
func checkCertificatePath(path string, problem *solvers.Problem) error {
	if folder, err := os.Stat(filepath.Dir(path)); err == nil && !folder.IsDir() {
		return fmt.Errorf("%s: %s is not a folder", path, filepath.Dir(path))
	}
	switch info, err := os.Stat(path); {
	case err != nil:
	case !info.Mode().IsRegular():
		return fmt.Errorf("%s: this is not a file that can be replaced", path)
	case slices.ContainsFunc(problem.Files(), func(source string) bool { return sameFile(source, path) }):
		return fmt.Errorf("%s: the certificate would replace a file that the problem is read from; choose another name", path)
	}
	return nil
}

// writeCertificate writes the certificate if one was asked for, or warns that there is none.
func writeCertificate(path string, result solvers.Result, stderr io.Writer) error {
	switch {
	case path == "":
	case result.Certificate == nil:
		_, _ = fmt.Fprintf(stderr, "warning: there is no certificate, so %s is not written: %s\n", printable(path), printable(cmp.Or(result.Uncertified, result.Message)))
	default:
		return atomicfile.Write(path, result.Certificate.File, 0o666)
	}
	return nil
}

// describeCertificate says what the checker has concluded, rounded outward.
func describeCertificate(problem *solvers.Problem, result solvers.Result) string {
	claim := "no point is feasible"
	if bound := result.CertifiedBound; bound != nil && problem.Maximizes() {
		claim = "maximum <= " + rounded(bound, 1)
	} else if bound != nil {
		claim = rounded(bound, -1) + " <= minimum"
	}
	const kilobyte = 1000
	return fmt.Sprintf("%s (%d kB, written and checked in %.3g s)", claim, (result.Certificate.Bytes+kilobyte-1)/kilobyte, result.Certificate.Seconds)
}
