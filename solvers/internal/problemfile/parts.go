package problemfile

import "github.com/quasisep/quasisep/internal/textfile"

func (r *reader) readParts(table *textfile.Value) error {
	if table != nil {
		return table.Errorf("this build cannot choose a platform")
	}
	return nil
}
