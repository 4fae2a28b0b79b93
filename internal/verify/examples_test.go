package verify

import "math"

// An example is a problem with a proof of its optimum. Together they use every kind of step.
type example struct {
	model, proof string
	optimum      float64 // +Inf if it is infeasible
	// The model becomes easier if its text from is replaced by to.
	from, to string
	easier   float64
}

var examples = map[string]example{
	"tangent": {
		model: `minimize = "x^2 - x"
			variables = { x = [0, 3] }`,
		optimum: -0.25, from: `- x"`, to: `- x - x"`, easier: -1,
		proof: `term variable 1 x
			term number 2
			term pow t1 t2
			term sub t3 t1
			# a comment
			curve t1 1 1 t3 - at 0.5
			sum 1 t4 t3 r1
			narrow r2`,
	},
	"pieces": {
		model: `minimize = "exp(2*n) - 10*n"
			variables = { n = { bounds = [-inf, 7], integer = true } }`,
		optimum: math.E*math.E - 10, from: ", integer = true", to: "", easier: 5 - 5*math.Log(5),
		proof: `term variable 1 n
			term number 2
			term mul t2 t1
			term exp t3
			term number 10
			term mul t1 t5
			term sub t4 t6
			curve t1 10 1 t4 t3 at 0 0.5 1 1.5 2
			sum 1 t7 t6 t6 t4 r1
			narrow r2`,
	},
	"plane": {
		model: `maximize = "x*y"
			variables = { x = [0, 1], y = [0, 4] }
			constraints = { c = "x + y <= 3" }`,
		optimum: 2, from: "x = [0, 1]", to: "x = [0, 2]", easier: 2.25,
		proof: `term variable 1 x
			term variable 1 y
			term add t1 t2
			term number 3
			term mul t1 t2
			given t3 t4
			sum 1 r1 t3 t3
			suppose t5 >= 2.000001
			narrow t5
			plane t1 t2 hi lo
			sum 1 r3 -1 r2
			sum 1 r3 1 r2
			narrow r5 t5 r2 r5 t5 r2
			end`,
	},
	"square": {
		model: `minimize = "x^2 + y^2 - 2*(x*y)"
			variables = { x = [-inf, inf], y = [-inf, inf] }`,
		optimum: 0, from: "2*(", to: "3*(", easier: math.Inf(-1),
		proof: `term variable 1 x
			term variable 1 y
			term number 2
			term pow t1 t3
			term pow t2 t3
			term add t4 t5
			term mul t1 t2
			term mul t3 t7
			term sub t6 t8
			term linear 1 t1 -1 t2
			term pow t10 t3
			expand t10 t10 t10 t10
			range t11
			sum 1 t9 t6 t6 t8 t8 t7 r1 t11 r2
			narrow r3`,
	},
	"logarithms": {
		model: `minimize = "log(y) - log(x)"
			variables = { x = [1, 100], y = [1, 1000] }
			constraints = { c = "y >= 3*x" }`,
		optimum: math.Log(3), from: "y >= 3*x", to: "y <= 3*x", easier: -math.Log(100),
		proof: `term variable 1 x
			term variable 1 y
			term number 3
			term mul t3 t1
			term linear 2 t1
			term linear 0.5 t2
			term logabs t5
			term logabs t6
			term log t1
			term log t2
			term sub t10 t9
			given t4 t2
			sum 1 r1 t4 t4
			compare r2 t5 t6
			sum -1 r3 t7 t7 t8 t8 1 t11 t9 t9 t10 t10
			narrow r4`,
	},
	"contraction": {
		model: `minimize = "x"
			variables = { x = [-inf, inf], y = [-inf, inf] }
			constraints = { a = "2*x == y - 1", b = "2*y == x - 1" }`,
		optimum: -1, from: "2*y ==", to: "2*y <=", easier: math.Inf(-1),
		proof: `term variable 1 x
			term variable 1 y
			term number 1
			term number 2
			term mul t4 t1
			term mul t4 t2
			term sub t1 t3
			term sub t2 t3
			given t5 t8
			given t6 t7
			sum 1 r1 t5 t5 t8 t8
			sum 1 r2 t6 t6 t7 t7
			contract t1 r3 t2 r4`,
	},
	"cases": {
		model: `minimize = "if(x > 0, 1/x, 3 - x)"
			variables = { x = [-1, 0.5] }`,
		optimum: 2, from: "0.5]", to: "4]", easier: 0.25,
		proof: `term variable 1 x
			term number 0
			term number 1
			term number 3
			term div t3 t1
			term sub t4 t1
			term if t1 t2 t6 t5
			term sub t1 t2
			suppose t7 <= 1.999999
			suppose t8 <= 0
			narrow t8
			sum 1 t7
			narrow r1
			suppose t1 >= 7
			range t1
			end
			end
			narrow t8
			sum 1 t7
			narrow r1
			end`,
	},
	"catalogue": {
		model: `minimize = "x"
			variables = { x = { values = [0.1, 0.3, 0.7] } }
			constraints = { c = "0.31 <= x <= 0.69" }`,
		optimum: math.Inf(1), from: "0.3, ", to: "0.31, ", easier: 0.31,
		proof: `term variable 1 x
			term number 0.31
			term number 0.69
			given t2 t1
			given t1 t3
			narrow r1 r2`,
	},
	"budget met to the cent": {
		model: `minimize = "x"
			variables = { x = { bounds = [0, 1], step = 0.1 } }
			constraints = { c = "x == 0.1 + 0.2" }`,
		optimum: 0.3, from: "step = 0.1", to: "step = 0.05", easier: 0.3,
		proof: `term variable 1 x
			term number 0.1
			term number 0.2
			term add t2 t3
			given t1 t4
			narrow r1`,
	},
}
