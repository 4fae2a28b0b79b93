package certify

import (
	"bytes"
	"compress/gzip"
	"errors"
	"testing"

	"github.com/quasisep/quasisep/internal/verify"
	checked "github.com/quasisep/quasisep/internal/verify/problem"
	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/base/work"
	"github.com/quasisep/quasisep/solvers/internal/certify/derive"
	"github.com/quasisep/quasisep/solvers/internal/certify/script"
	"github.com/quasisep/quasisep/solvers/internal/relax"
)

// refuteBelow searches a problem whose minimum is 2 for a proof of the limit, after spoil has had its way with the system.
// It returns the search's failure, and the checker's.
func refuteBelow(t *testing.T, limit float64, spoil func(*derive.System)) (search, check error) {
	t.Helper()
	const text = "[models.m]\nminimize = 'x + y'\nvariables = { x = [0, 3], y = [0, 3] }\nconstraints = { c = 'x*y >= 1' }\n[[blocks]]\nmodel = 'm'\n"
	read, err := checked.Read("area.toml", []byte(text), nil, nil)
	if err != nil {
		t.Fatal(err)
	}
	p := &prover{terms: &script.Terms{}, ctx: t.Context(), run: work.New(t.Context(), 1)}
	p.problem = restate(p.terms, read, nil)
	analysed, cost := p.analyse(p.problem.Blocks[0].priced(1), derive.Facts{}), p.terms.Scaled(1, p.problem.Objective)
	for _, system := range derive.Formulations(p.terms, analysed.block, analysed.facts) {
		spoil(system)
		refutation, err := p.searchSystem(system, &question{cost: cost, prices: []float64{1}, target: limit + 1e-6, hint: script.Estimates{}}, work.Millisecond)
		if err != nil {
			return err, nil
		}
		var steps script.Script
		steps.Include(&analysed.analysis.Steps)
		steps.Above(cost, limit, refutation)
		steps.Narrow(script.Identity(cost))
		var file bytes.Buffer
		compressor := gzip.NewWriter(&file)
		if err := errors.Join(steps.Write(compressor), compressor.Close()); err != nil {
			t.Fatal(err)
		}
		if _, check = verify.Check(read, &file); check == nil {
			break
		}
	}
	return nil, check
}

func TestOnlyATrueBoundIsFound(t *testing.T) {
	if search, check := refuteBelow(t, 1.999, func(*derive.System) {}); search != nil || check != nil {
		t.Errorf("of a true bound the search says %v, and the checker %v", search, check)
	}
	if search, _ := refuteBelow(t, 2.001, func(*derive.System) {}); search == nil {
		t.Error("the search reaches a false bound")
	}
}

func TestAnInvalidCutFailsTheCheck(t *testing.T) {
	// Each relation's cuts then lie beside its true values, on the side that raises the cost.
	shift := func(s *derive.System) {
		for k := range s.Relations {
			r, by := &s.Relations[k], -0.1
			if r.Kind == relax.Product {
				by = 0.1
			}
			r.Y.Offset = r.Y.Offset.Add(interval.Point(by))
		}
	}
	if search, check := refuteBelow(t, 2.05, shift); search != nil || check == nil {
		t.Errorf("with invalid cuts the search says %v, and the checker %v", search, check)
	}
}
