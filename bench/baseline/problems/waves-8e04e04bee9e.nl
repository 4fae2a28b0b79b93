g3 1 1 0	# written by quasisep
 11 7 1 0 3	# variables, rows, objectives, ranges, equalities
 7 1	# nonlinear rows, objectives
 0 0	# network rows
 11 11 11	# nonlinear variables in rows, objectives, both
 0 0 0 1	# network variables, functions, arithmetic, flags
 0 0 1 0 0	# binary, integer and nonlinear integer variables
 15 11	# entries of the Jacobian, of the gradient
 10 10	# longest name of a row, of a variable
 7 0 0 0 0	# defined variables
S0 1 quasisep_if
10 1
V11 0 0
o1
n1
v10
V12 0 0
o3
v2
n2
V13 0 0
o1
o2
n2
v3
v0
V14 0 0
o44
v4
V15 0 0
o1
n2
v6
V16 0 0
o2
v5
v6
V17 0 0
o2
n0.5
o54
3
v0
v16
o15
o1
v0
v16
C0
o0
o5
v1
n2
o5
v2
n2
C1
o0
o2
v4
o43
o0
v4
n2
o39
o0
v3
n2
C2
o1
o41
v7
o2
o2
v1
v2
o46
v7
C3
o1
o41
v8
o3
v1
n3
C4
o1
o46
v9
o3
v2
n3
C5
o2
v10
o1
v5
n1
C6
o2
v11
o1
n1
v5
O0 1
o54
3
o1
o54
4
o1
o0
o41
o0
o2
n3
v1
v0
o2
n0.5
o46
o2
n2
v2
o2
n0.2
o5
o3
o41
v12
o46
v12
n2
o2
n0.3
v7
o2
n0.1
v8
o2
n0.1
v9
o2
n0.2
o15
o1
v1
v2
o0
o1
o0
o1
o0
o1
o1
n1
o3
n2
o0
o44
o2
n2
o2
n0.5
o1
o0
v13
n20
o15
o1
v13
n20
n1
o2
n0.1
o2
n0.5
o0
o44
v3
o44
o16
v3
o2
n0.05
o2
n0.5
o1
v14
o44
o16
v4
o2
n0.02
v14
o3
o43
o0
n2
v4
n2.302585092994046
o2
n0.1
o5
v3
n3
o2
n0.1
o5
n2
v3
o1
o1
o54
3
o1
o2
n0.5
o1
o0
v5
v15
o15
o1
v5
v15
o2
n0.5
o54
3
v17
n0.2
o15
o1
v17
n0.2
o0
o2
v10
o5
v5
n2
o2
v11
o1
n1.5
o3
v5
n2
o2
n0.3
o13
o2
n2
v6
o2
n0.2
o16
o13
o16
v5
o3
n1
o0
n1
v6
x11
0 0
1 0
2 0
3 0.5
4 1
5 1.5
6 1
7 0
8 0
9 1.5707963267948966
10 0.5
r
1 3.5
1 4
4 0
4 0
4 0
1 0
1 0
b
0 -1 1
0 -2 2
0 -2 2
0 -2 3
0 -1 3
0 0 3
0 0 2
0 -1.5707963267948966 1.5707963267948966
0 -1.5707963267948966 1.5707963267948966
0 0 3.141592653589793
0 0 1
k10
0
3
6
7
8
10
10
11
12
13
J0 2
1 0
2 0
J1 2
3 0
4 0
J2 3
1 0
2 0
7 0
J3 2
1 0
8 0
J4 2
2 0
9 0
J5 2
5 0
10 0
J6 2
5 0
10 0
G0 11
0 0
1 0
2 0
3 0
4 0
5 0
6 0
7 0
8 0
9 0
10 0
