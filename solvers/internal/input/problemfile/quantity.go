package problemfile

import (
	"fmt"

	"github.com/BurntSushi/toml"

	"github.com/quasisep/quasisep/internal/textfile"
	"github.com/quasisep/quasisep/solvers/internal/input/formula"
)

// quantityTable states a second quantity as a table of one coupling, so that it is read as any other. It returns nil for none.
func quantityTable(text string) (*textfile.Value, error) {
	if text == "" {
		return nil, nil
	}
	if _, err := formula.ParseExpression(text); err != nil {
		return nil, fmt.Errorf("the second quantity: %w", err)
	}
	table, err := toml.Marshal(map[string]string{"against": text + " <= 0"})
	if err != nil {
		return nil, err
	}
	return textfile.ParseTOML("the second quantity", table)
}

func (r *reader) readQuantity(table *textfile.Value, text string) error {
	if table == nil {
		return nil
	}
	before := len(r.problem.Couplings)
	if err := r.readCouplings(table); err != nil {
		return err
	}
	if len(r.problem.Couplings) != before+1 {
		return fmt.Errorf("the second quantity %s stands for several; add them up with sum", textfile.Quote(text))
	}
	r.problem.Couplings[before].Name = text
	return nil
}
