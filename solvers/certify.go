package solvers

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"time"

	checked "github.com/quasisep/quasisep/internal/verify/problem"
	"github.com/quasisep/quasisep/solvers/internal/base/memory"
	"github.com/quasisep/quasisep/solvers/internal/bnb"
	"github.com/quasisep/quasisep/solvers/internal/certify"
	"github.com/quasisep/quasisep/solvers/internal/driver"
)

// Certificate is a proof of a bound, or of infeasibility, that the checker of docs/certificate.md has accepted.
type Certificate struct {
	File       []byte  `json:"-"`                    // gzipped text, as `quasisep verify` reads it
	Bytes      int     `json:"bytes"`                // the file's size
	Infeasible bool    `json:"infeasible,omitempty"` // it proves that no point is feasible
	Seconds    float64 `json:"seconds"`              // of writing and checking it, which Result.Seconds leaves out
}

// uncertifiable names what rules a certificate out before the solve, if anything does.
func (p *Problem) uncertifiable(settings Settings) string {
	switch {
	case len(p.model.Parts) > 0:
		return "a certificate has no rule for [parts]; fix the platform in [shared], and certify that problem"
	case settings.Method == External || settings.Method == Local:
		return fmt.Sprintf("the method %s proves no bound of its own", settings.Method)
	}
	return ""
}

// certifyingTime is how many times the time limit a certificate may take after the solve.
const certifyingTime = 3

// certify gives a result its certificate, or the reason why it has none.
func (p *Problem) certify(ctx context.Context, config driver.Config, answer driver.Answer, plan *certify.Plan, result *Result) {
	start := time.Now()
	certificate, err := p.prove(ctx, config, answer, plan)
	if err != nil {
		result.Uncertified = err.Error()
		return
	}
	result.Certificate = &Certificate{File: certificate.File, Bytes: len(certificate.File), Infeasible: certificate.Infeasible, Seconds: time.Since(start).Seconds()}
	if !certificate.Infeasible {
		result.CertifiedBound = &certificate.Bound
	}
}

func (p *Problem) prove(ctx context.Context, config driver.Config, answer driver.Answer, plan *certify.Plan) (certify.Certificate, error) {
	if math.IsInf(answer.Bound, -1) {
		return certify.Certificate{}, errors.New("the solve has proved no bound")
	}
	read, err := checked.Read(p.checkedName(), p.source, p.set, func(file string) ([]byte, error) {
		if data, known := p.data[file]; known {
			return data, nil
		}
		return nil, fs.ErrNotExist
	})
	if err != nil {
		return certify.Certificate{}, fmt.Errorf("the checker cannot read the problem: %w", err)
	}
	ctx, release := memory.Guard(ctx, memory.Unlimited, memory.SystemRoom())
	defer release()
	if config.TimeLimit > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeoutCause(ctx, certifyingTime*config.TimeLimit, fmt.Errorf("the proof takes more than %d times the time limit", certifyingTime))
		defer cancel()
	}
	certificate, err := certify.Prove(ctx, read, certify.Solve{
		Problem: p.model, Plan: plan, Design: answer.Design, Bound: answer.Bound, Limit: boundToCertify(config.GapAt(p.model, answer.Design, answer.Cost), answer), Effort: answer.Effort, Columns: p.columns,
	})
	if errors.Is(err, context.Canceled) {
		err = errors.New("the run was interrupted")
	}
	return certificate, err
}

// checkedName is the problem's name with the extension by which the checker knows an .nl file.
func (p *Problem) checkedName() string {
	if p.fromNL && !hasNLExtension(p.name) {
		return p.name + ".nl"
	}
	return p.name
}

// boundToCertify is a little below the solve's bound, which leaves the proof room. It closes the gap if that one does.
func boundToCertify(gap bnb.Tolerance, answer driver.Answer) float64 {
	const (
		usedGap   = 0.999 // a search uses 0.99
		openShare = 1e-3  // of an open gap, or of the bound where there is no design
		leastRoom = 1e-10 // relative
	)
	cost, bound := answer.Cost, answer.Bound
	switch {
	case math.IsInf(bound, 1):
		return bound
	case driver.Closes(gap, cost, bound):
		return min(cost-usedGap*max(gap.Relative*math.Abs(cost), gap.Absolute), bound-leastRoom*math.Abs(bound))
	}
	return bound - max(openShare*min(cost-bound, 1+math.Abs(bound)), leastRoom*math.Abs(bound))
}
