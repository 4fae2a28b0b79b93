package certify

import (
	"bytes"
	"compress/gzip"
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/quasisep/quasisep/internal/verify"
	checked "github.com/quasisep/quasisep/internal/verify/problem"
	"github.com/quasisep/quasisep/solvers/internal/base/work"
	"github.com/quasisep/quasisep/solvers/internal/certify/script"
)

// Certificate is a proof that the checker has accepted.
type Certificate struct {
	File []byte // gzipped text
	// Bound is the checker's own, on the objective. It means nothing if the problem is Infeasible.
	Bound      float64
	Infeasible bool
}

// Prove writes and checks the certificate of a solve of the problem. An error says what stood in the way.
func Prove(ctx context.Context, read *checked.Problem, solve Solve) (Certificate, error) {
	p := &prover{terms: &script.Terms{}, solve: solve, ctx: ctx, run: work.New(ctx, 1)}
	p.problem = restate(p.terms, read, solve.Columns)
	steps, err := p.prove()
	if err != nil {
		return Certificate{}, err
	}
	var file bytes.Buffer
	compressor, _ := gzip.NewWriterLevel(&file, compression)
	if err := errors.Join(steps.Write(compressor), compressor.Close()); err != nil {
		return Certificate{}, err
	}
	verdict, err := verify.Check(read, bytes.NewReader(file.Bytes()))
	if err != nil {
		return Certificate{}, fmt.Errorf("the checker does not accept the proof that was found: %w", err)
	}
	if !verdict.Infeasible && !(solve.Problem.Sense()*verdict.Bound >= math.Nextafter(solve.Limit, math.Inf(-1))-lastDigits*math.Abs(solve.Limit)) {
		return Certificate{}, fmt.Errorf("the proof that was found gives only the bound %g", verdict.Bound)
	}
	return Certificate{File: file.Bytes(), Bound: verdict.Bound, Infeasible: verdict.Infeasible}, nil
}

// lastDigits is the share by which the checker's rounding may weaken the bound that was aimed at.
const lastDigits = 1e-14

// compression is a level of gzip that takes less time than the search.
const compression = 3
