g3 1 1 0	# What modelling systems write and export does not: a defined variable, suffixes, a piecewise-linear term, logic.
 7 3 1 1 1	# variables, constraints, objectives, ranges, equations
 2 1	# nonlinear constraints, objectives
 0 0	# network constraints
 4 4 4	# nonlinear variables in constraints, objectives, both
 0 0 0 1	# network variables, functions, arithmetic, flags
 1 0 1 0 0	# discrete variables: binary, integer, nonlinear in both, in constraints, in objectives
 11 7	# nonzeros in the Jacobian and the gradient
 0 0	# longest names
 1 0 0 0 0	# defined variables
S0 1 priority
3 5
S5 1 scaling_factor
0 2.5
V7 1 0
2 0.5
o2
v0
v1
C0
o54
3
v7
o37
v0
o5
v2
n2
C1
o0
o11
2
v0
v1
o12
2
v2
o2
n0.5
v3
C2
n0
O0 0
o54
9
o64
3
n-1
n0.5
n0.5
n1.5
n2
v0
o35
o21
o23
v1
n1
o28
v2
n0.5
o5
v1
n2
o1
n2
v1
o35
o20
o22
v3
n2
o34
o23
v0
n1
n0.3
n0
o42
o0
n1
v2
o45
o1
v1
n1
o50
v0
o13
o2
n0.7
v2
o4
o0
v3
n1
n7
o16
v7
x2
0 1
1 1
d1
0 0
r
0 1 4
2 1.5
4 3
b
0 0 3
0 0 2
0 0 2
0 0 5
1 4
2 0
0 0 1
k6
2
4
6
8
9
10
J0 3
0 0
1 0
2 0
J1 4
0 0
1 0
2 0
3 0
J2 4
3 1
4 1
5 1
6 2
G0 7
0 0
1 0
2 0
3 0.2
4 -0.1
5 0.4
6 0.1
