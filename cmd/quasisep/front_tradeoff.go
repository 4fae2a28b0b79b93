package main

import (
	"errors"
	"io"

	"github.com/quasisep/quasisep/reports"
	"github.com/quasisep/quasisep/solvers"
)

// runTradeOff is front --against.
func (f *frontFlags) runTradeOff(clock clock, problem *solvers.Problem, stdout, stderr io.Writer) error {
	settings := f.settings
	settings.TimeLimit = clock.left()
	display := newProgress(f.log, stderr)
	if display != nil {
		settings.Progress = display.show
	}
	tradeOff, err := solvers.SolveTradeOff(clock.ctx, problem, settings, f.points)
	if display != nil {
		display.clear()
	}
	if err != nil {
		return err
	}
	if f.asJSON {
		err = printJSON(stdout, tradeOff)
	} else {
		err = reports.PrintTradeOff(stdout, problem, tradeOff)
	}
	if f.out != "" {
		page, warnings, failed := reports.WriteTradeOff(f.out, problem, tradeOff)
		err = errors.Join(err, announcePage(stderr, page, warnings, failed))
	}
	if err == nil && !tradeOff.Proved() {
		return errUnproved
	}
	return err
}
