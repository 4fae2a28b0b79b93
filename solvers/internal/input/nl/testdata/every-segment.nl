g3 1 1 0	# maximise x*y + 2*n subject to ranges, with a defined variable and suffixes
 4 4 2 1 1	# vars, constraints, objectives, ranges, eqns
 3 1	# nonlinear constraints, objectives
 0 0	# network constraints: nonlinear, linear
 2 2 2	# nonlinear vars in constraints, objectives, both
 0 0 0 1	# linear network variables; functions; arith, flags
 1 1 0 0 0	# discrete variables: binary, integer, nonlinear (b,c,o)
 7 4	# nonzeros in Jacobian, gradients
 0 0	# max name lengths: constraints, variables
 1 0 0 0 0	# common exprs: b,c,o,c1,o1
S4 1 scaling_factor
0 2.5
S0 1 priority
3 7
V4 1 0
1 3
o5
v0
n2
C0
v4
C1
o35
o23
v0
n1
o12
2
v0
v1
o43
v0
C2
o39
v1
C3
n0
O0 1
o2
v0
v1
O1 0
n0
d1
0 1
x1
0 0.5
r
0 1 9
1 4
3
4 3
b
0 -1 2
2 0
3
0 0 5
k3
2
5
6
J0 2
0 0
1 0
J1 2
0 0
1 0
J2 1
1 0
J3 2
2 1
3 1
G0 3
0 0
1 0
3 2
G1 1
0 1
