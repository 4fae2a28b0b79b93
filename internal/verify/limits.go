package verify

// These limits keep a malformed or oversized certificate from taking all memory or endless time.
// Text and work are allowed in proportion to the compressed bytes that have been read,
// so a small file is always dealt with quickly.
const (
	maxLine   = 4 << 20
	maxMemory = 512 << 20 // of terms, rows and saved states, by the sizes below

	freeText    = 8 << 20
	textPerByte = 100 // real certificates compress about tenfold, and a gzip bomb a thousandfold

	freeWork    = 10_000_000 // in operations on one addend
	workPerByte = 500
	// functionWork is the cost of one exponential or the like, in those operations.
	functionWork = 10
)

// The bytes that each thing takes, with its share of the tables that hold it.
const (
	termSize        = 320
	operandSize     = 32
	nameSize        = 16
	rowSize         = 96
	addendSize      = 32
	changeSize      = 64
	suppositionSize = 96
)

// usage is what a check has used so far, beyond what the state shows.
type usage struct {
	work           int64
	linearOperands int
}

func (f *file) checkUnpackedSize() {
	if f.unpacked > freeText+textPerByte*f.packed.bytes {
		reject("the file unpacks to more than %d times its size", textPerByte)
	}
}

// spend is called before work whose amount the length of the line does not bound.
func (c *checker) spend(work int) {
	c.work += int64(work)
	if c.work > freeWork+4*int64(len(c.problem.Terms.All))*functionWork+workPerByte*c.file.packed.bytes {
		reject("the steps ask for too much work for a file of this size")
	}
}

func (c *checker) checkMemory() { c.reserve(0) }

// reserve rejects the certificate unless there is room for that many more terms.
func (c *checker) reserve(terms int) {
	terms += len(c.terms.All) - len(c.problem.Terms.All)
	held := terms*termSize + c.linearOperands*operandSize + len(c.names)*nameSize +
		len(c.rows)*rowSize + c.addendsInRows()*addendSize +
		len(c.trail)*changeSize + len(c.suppositions)*suppositionSize
	if held > maxMemory {
		reject("the check would need more than %d MB of memory", maxMemory>>20)
	}
}
