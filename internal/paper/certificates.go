package paper

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"github.com/quasisep/quasisep/internal/verify"
	"github.com/quasisep/quasisep/internal/verify/problem"
)

// FamilyName is the name of the problem file of the published family with that many motors.
func FamilyName(motors int) string { return fmt.Sprintf("family-%02d", motors) }

// CertificatePath is where a result folder keeps the certificate of one of the paper's problems.
func CertificatePath(dir, name string) string {
	return filepath.Join(dir, "certificates", name+".cert.gz")
}

// CertifiedBound runs the checker on a result folder's certificate of one of the paper's problems, and returns the bound that it proves.
func CertifiedBound(dir, name string) (float64, error) {
	certificate, err := os.Open(CertificatePath(dir, name))
	if err != nil {
		return 0, err
	}
	defer func() { _ = certificate.Close() }()
	text, err := File(name)
	if err != nil {
		return 0, err
	}
	read, err := problem.Read(name+".toml", text, nil, nil)
	if err != nil {
		return 0, err
	}
	verdict, err := verify.Check(read, certificate)
	if err == nil && verdict.Infeasible {
		err = errors.New("it shows that there is no design")
	}
	return verdict.Bound, err
}
