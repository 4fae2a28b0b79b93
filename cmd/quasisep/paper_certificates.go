package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"

	"github.com/quasisep/quasisep/internal/atomicfile"
	"github.com/quasisep/quasisep/internal/paper"
	"github.com/quasisep/quasisep/solvers"
)

// certifyFamilies puts a certificate of each published family in the result folder, with the problem file that it is checked against.
// It keeps those that the checker accepts already. These solves are not timed, and so are no runs of a study.
func certifyFamilies(ctx context.Context, dir string, stderr io.Writer) error {
	published, err := paper.ReadPublished()
	if err != nil {
		return err
	}
	for _, family := range published.Families {
		name := paper.FamilyName(family.Motors)
		if _, err := paper.CertifiedBound(dir, name); err == nil {
			continue
		}
		text, err := paper.File(name)
		if err != nil {
			return err
		}
		problem, err := solvers.Parse(name+".toml", text)
		if err != nil {
			return err
		}
		result, err := solvers.Solve(ctx, problem, solvers.Settings{Certify: true})
		if err = errors.Join(err, ctx.Err()); err != nil {
			return err
		}
		path := paper.CertificatePath(dir, name)
		if err := errors.Join(atomicfile.Write(filepath.Join(filepath.Dir(path), problem.Name()), text, 0o666), writeCertificate(path, result, stderr)); err != nil {
			return err
		}
		if result.Certificate != nil {
			_, _ = fmt.Fprintf(stderr, "certificate, %s: %s\n", name, describeCertificate(problem, result))
		}
	}
	return nil
}
