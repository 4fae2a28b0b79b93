package record

import (
	"fmt"
	"hash/crc32"
	"math"
	"runtime"
	"sync"

	"github.com/klauspost/cpuid/v2"
	"golang.org/x/sys/cpu"
)

// Machine is where a run took place.
type Machine struct {
	OS    string `json:"os"`
	Arch  string `json:"arch"`
	CPU   string `json:"cpu"` // the processor's model, where it can be told
	Cores int    `json:"cores"`
	Go    string `json:"go"` // the compiler's version
	// Arithmetic is the same where floating-point code rounds alike, and so does the same work.
	Arithmetic string `json:"arithmetic"`
}

// String describes the machine in one line.
func (m Machine) String() string {
	return fmt.Sprintf("%s, %d cores, %s/%s, %s", m.CPU, m.Cores, m.OS, m.Arch, m.Go)
}

// ThisMachine describes the machine that the program runs on.
var ThisMachine = sync.OnceValue(func() Machine {
	model := cpuid.CPU.BrandName
	if model == "" {
		model = "unknown processor"
	}
	return Machine{runtime.GOOS, runtime.GOARCH, model, runtime.NumCPU(), runtime.Version(), arithmetic()}
})

// arithmetic sums up what decides the last bits of a result: the instructions that vector kernels
// choose between, the library's functions, and whether the compiler fuses a product with a sum.
func arithmetic() string {
	sum := crc32.NewIEEE()
	_, _ = fmt.Fprint(sum, cpu.X86.HasAVX2, cpu.X86.HasFMA)
	for i := range 200 {
		x := float64(i+1) / 17
		y := math.Exp(x)
		_, _ = fmt.Fprint(sum, y, x*y+0.1, math.Log(x), math.Log1p(x), math.Pow(x, 0.3), math.Sin(x), math.Cos(x))
	}
	return fmt.Sprintf("%s-%08x", runtime.GOARCH, sum.Sum32())
}
