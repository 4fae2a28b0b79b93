package experiments

import (
	"fmt"
	"runtime"
	"sync"

	"github.com/klauspost/cpuid/v2"
)

// Machine is where a run took place.
type Machine struct {
	OS    string `json:"os"`
	Arch  string `json:"arch"`
	CPU   string `json:"cpu"` // the processor's model, where it can be told
	Cores int    `json:"cores"`
	Go    string `json:"go"` // the compiler's version
}

// String describes the machine in one line.
func (m Machine) String() string {
	return fmt.Sprintf("%s, %d cores, %s/%s, %s", m.CPU, m.Cores, m.OS, m.Arch, m.Go)
}

var thisMachine = sync.OnceValue(func() Machine {
	model := cpuid.CPU.BrandName
	if model == "" {
		model = "unknown processor"
	}
	return Machine{OS: runtime.GOOS, Arch: runtime.GOARCH, CPU: model, Cores: runtime.NumCPU(), Go: runtime.Version()}
})
