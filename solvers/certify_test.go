package solvers

import (
	"bytes"
	"flag"
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/quasisep/quasisep/internal/verify"
	checked "github.com/quasisep/quasisep/internal/verify/problem"
)

var (
	certifiedFirst = flag.Int("certified.first", 0, "the seed of the first planted problem that is certified")
	certifiedCount = flag.Int("certified.count", 60, "the number of such problems")
)

func TestNoCertifiedBoundLiesBeyondAPlantedDesign(t *testing.T) {
	const rounding, leastShare = 1e-9, 0.7 // of the objective's unit, and of the problems that are certified
	certified := 0
	for seed := *certifiedFirst; seed < *certifiedFirst+*certifiedCount; seed++ {
		planted := plant(seed)
		problem := mustParse(t, planted.text)
		result := mustSolve(t, problem, Settings{Certify: true, Threads: 1, AbsoluteGap: 1e-5 * planted.unit, NodeLimit: plantedNodes / 10})
		if result.Certificate == nil {
			t.Logf("seed %d is %s, without a certificate: %s", seed, result.Status, result.Uncertified)
			continue
		}
		certified++
		objective, _ := problem.Evaluate(planted.design)
		if result.Certificate.Infeasible {
			t.Errorf("seed %d is certified infeasible:\n%s", seed, planted.text)
		} else if problem.model.Sense()*(*result.CertifiedBound-objective) > rounding*(planted.unit+math.Abs(objective)) {
			t.Errorf("seed %d: the bound %v is certified, but the planted design has %v in\n%s", seed, *result.CertifiedBound, objective, planted.text)
		}
	}
	if t.Logf("%d of %d are certified", certified, *certifiedCount); float64(certified) < leastShare*float64(*certifiedCount) {
		t.Error("that is too few")
	}
}

const certifiedMotors = "[[blocks]]\nmodel = 'motor'\nparameters = { torque = [0.1, 0.3] }\n[shared]\nro = ['all']\nt = ['all']\n"

func TestACertificateClosesTheGapOfItsOwnProblemOnly(t *testing.T) {
	result := mustSolve(t, mustParse(t, certifiedMotors), Settings{Certify: true})
	if result.Certificate == nil {
		t.Fatal(result.Uncertified)
	}
	if bound, objective := *result.CertifiedBound, *result.Objective; bound > objective || objective-bound > 1e-4*objective {
		t.Errorf("the certified bound is %v, beside the objective %v", bound, objective)
	}
	for text, accepted := range map[string]bool{certifiedMotors: true, strings.Replace(certifiedMotors, "0.3", "0.29", 1): false} {
		read, err := checked.Read("motors.toml", []byte(text), nil, nil)
		if err != nil {
			t.Fatal(err)
		}
		verdict, err := verify.Check(read, bytes.NewReader(result.Certificate.File))
		if (err == nil) != accepted || accepted && verdict.Bound != *result.CertifiedBound {
			t.Errorf("the checker says %v, %v of\n%s", verdict, err, text)
		}
	}
}

func TestEachKindOfProblemIsCertified(t *testing.T) {
	const model = "[models.m]\nminimize = '%s'\nvariables = { %s }\nconstraints = { %s }\n[[blocks]]\nmodel = 'm'\n%s"
	for name, c := range map[string]struct {
		objective, variables, constraints, rest string
		optimum                                 float64
	}{
		"geometric program":  {"x + y + z", "x = [0, inf], y = [0, inf], z = [0, inf]", "c = '1/(x*y*z) <= 1'", "", 3},
		"convex quadratic":   {"x^2 + x*y + y^2 - 3*x", "x = [-5, 5], y = [-5, 5]", "", "", -3},
		"free variables":     {"0.1*x + 0.3*y", "x = [-inf, inf], y = [-inf, inf]", "a = '0.1*x + 0.7*y >= 0.8', b = '0.3*x + 0.1*y >= 0.4'", "", 0.4},
		"product and a row":  {"-x*y - x*z", "x = [0, 1], y = [0, 1], z = [0, 1]", "a = 'y + z <= 1', b = 'x + y + z <= 1.5'", "", -0.5625},
		"catalogue and kink": {"abs(x - 0.34) + max(y, 1 - y)", "x = { values = [0.1, 0.3, 0.7] }, y = [0, 1]", "", "", 0.54},
		"condition":          {"if(x <= 1, 3 - x, x^2 - floor(x))", "x = [0, 3]", "", "", 0},
		"wave":               {"sin(x) + cos(x)", "x = [0, 7]", "", "", -math.Sqrt2},
		"coupling":           {"sqrt(x) - x/4", "x = [0, 4]", "", "[[blocks]]\nmodel = 'm'\nweight = 2\n[coupling]\nall = 'sum(x) >= 5'", 2.5},
		"components":         {"(x - 1)^2 + x", "x = [-3, 3]", "", "count = 2", 1.5},
		"infeasible":         {"x", "x = [0, 2], y = [0, 2]", "a = 'x*y >= 1.1', b = 'x + y <= 2'", "", math.Inf(1)},
		"infeasible linked":  {"x", "x = [0, 2]", "a = 'x^2 >= 1'", "count = 2\n[coupling]\nall = 'sum(x) <= 1.9'", math.Inf(1)},
	} {
		result := mustSolve(t, mustParse(t, fmt.Sprintf(model, c.objective, c.variables, c.constraints, c.rest)), Settings{Certify: true, Threads: 1})
		switch {
		case result.Certificate == nil:
			t.Errorf("%s: %s", name, result.Uncertified)
		case result.Certificate.Infeasible != math.IsInf(c.optimum, 1):
			t.Errorf("%s: infeasible is %v", name, result.Certificate.Infeasible)
		case !result.Certificate.Infeasible && (*result.CertifiedBound > c.optimum || *result.CertifiedBound < c.optimum-1e-3):
			t.Errorf("%s: the certified bound is %v, and the optimum %v", name, *result.CertifiedBound, c.optimum)
		}
	}
}

func TestTheBoundOfAStoppedRunIsCertified(t *testing.T) {
	result := mustSolve(t, mustParse(t, certifiedMotors), Settings{Certify: true, Method: AllInOne, NodeLimit: 3})
	if result.Status != NodeLimit || result.CertifiedBound == nil || *result.CertifiedBound > *result.Bound || *result.CertifiedBound < *result.Bound-0.01 {
		t.Errorf("it is %s with the bound %v, and certified %v: %s", result.Status, *result.Bound, result.CertifiedBound, result.Uncertified)
	}
}

func TestWhatCannotBeCertifiedIsNamedBesideTheAnswer(t *testing.T) {
	const model = "[models.m]\nminimize = '%s'\nvariables = { x = [1, 2] }\n[[blocks]]\nmodel = 'm'\ncount = 2\n%s"
	for obstacle, text := range map[string]string{
		"atan":    fmt.Sprintf(model, "atan(x)", ""),
		"[parts]": fmt.Sprintf(model, "x", "[parts]\np = { variables = ['x'] }"),
	} {
		result := mustSolve(t, mustParse(t, text), Settings{Certify: true})
		if result.Status != Optimal || result.Certificate != nil || result.CertifiedBound != nil || !strings.Contains(result.Uncertified, obstacle) {
			t.Errorf("with %s it is %s, and uncertified for %q", obstacle, result.Status, result.Uncertified)
		}
	}
}
