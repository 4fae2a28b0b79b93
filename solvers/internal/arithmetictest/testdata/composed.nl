g3 1 1 0	# every operator that a fingerprint holds as a formula
 2 0 1 0 0
 0 1
 0 0
 0 2 0
 0 0 0 1
 0 0 0 0 0
 0 0
 0 0
 0 0 0 0 0
O0 0
o54
20
o14
o0
v0
n0.25
o37
o0
v0
n0.25
o38
o0
v0
n0.25
o40
o0
v0
n0.25
o42
o0
v0
n0.25
o45
o0
v0
n0.25
o47
o0
v0
n0.25
o50
o0
v0
n0.25
o52
o0
v0
n0.25
o79
o0
v0
n0.25
o4
v0
v1
o48
v0
v1
o55
v0
v1
o56
v0
v1
o57
v0
v1
o58
v0
v1
o57
v0
n0
o58
v1
n2
o1
n1
o37
v1
o42
n1000
b
0 0.1 2
0 1 3
