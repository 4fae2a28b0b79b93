g3 1 1 0	# written by quasisep
 30 29 1 0 6	# variables, rows, objectives, ranges, equalities
 21 1	# nonlinear rows, objectives
 0 0	# network rows
 27 27 27	# nonlinear variables in rows, objectives, both
 0 0 0 1	# network variables, functions, arithmetic, flags
 0 0 9 0 0	# binary, integer and nonlinear integer variables
 81 27	# entries of the Jacobian, of the gradient
 10 8	# longest name of a row, of a variable
 3 0 0 0 0	# defined variables
V30 0 0
o2
v3
v0
V31 0 0
o2
v9
v6
V32 0 0
o2
v15
v12
C0
o1
v18
v0
C1
o1
v0
o2
n6
v18
C2
o1
v19
v1
C3
o1
v1
o2
n4
v19
C4
o1
o2
n2
v20
v2
C5
o1
v2
o2
n8
v20
C6
o0
v30
o2
v4
v1
C7
o1
v21
v6
C8
o1
v6
o2
n6
v21
C9
o1
v22
v7
C10
o1
v7
o2
n4
v22
C11
o1
o2
n2
v23
v8
C12
o1
v8
o2
n8
v23
C13
o0
v31
o2
v10
v7
C14
o1
v24
v12
C15
o1
v12
o2
n6
v24
C16
o1
v25
v13
C17
o1
v13
o2
n4
v25
C18
o1
o2
n2
v26
v14
C19
o1
v14
o2
n8
v26
C20
o0
v32
o2
v16
v13
C21
n0
C22
n0
C23
n0
C24
n0
C25
n0
C26
n0
C27
n0
C28
n0
O0 0
o54
3
o1
o54
8
o2
n4
v18
o2
n3
v19
o2
n5
v20
o2
n0.4
o5
v0
n2
o2
n0.7
o5
v1
n2
o2
n0.3
o5
v2
n2
o2
n9
o1
o0
o1
o2
v3
v4
o2
v3
v5
o2
o2
n2
v4
v5
o5
v5
n2
v30
o2
v4
v2
o1
o54
8
o2
n4
v21
o2
n3
v22
o2
n5
v23
o2
n0.4
o5
v6
n2
o2
n0.7
o5
v7
n2
o2
n0.3
o5
v8
n2
o2
n9
o1
o0
o1
o2
v9
v10
o2
v9
v11
o2
o2
n2
v10
v11
o5
v11
n2
v31
o2
v10
v8
o1
o54
8
o2
n4
v24
o2
n3
v25
o2
n5
v26
o2
n0.4
o5
v12
n2
o2
n0.7
o5
v13
n2
o2
n0.3
o5
v14
n2
o2
n9
o1
o0
o1
o2
v15
v16
o2
v15
v17
o2
o2
n2
v16
v17
o5
v17
n2
v32
o2
v16
v14
x30
0 3
1 2
2 4
3 0.5
4 0.5
5 0.5
6 3
7 2
8 4
9 0.5
10 0.5
11 0.5
12 3
13 2
14 4
15 0.5
16 0.5
17 0.5
18 0.5
19 0.5
20 0.5
21 0.5
22 0.5
23 0.5
24 0.5
25 0.5
26 0.5
27 1
28 1
29 1
r
1 0
1 0
1 0
1 0
1 0
1 0
2 1
1 0
1 0
1 0
1 0
1 0
1 0
2 1.8
1 0
1 0
1 0
1 0
1 0
1 0
2 2.4000000000000004
4 1
4 5
4 1
4 9
4 1
4 12
1 5
2 1
b
0 0 6
0 0 4
0 0 8
0 0 1
0 0 1
0 0 1
0 0 6
0 0 4
0 0 8
0 0 1
0 0 1
0 0 1
0 0 6
0 0 4
0 0 8
0 0 1
0 0 1
0 0 1
0 0 1
0 0 1
0 0 1
0 0 1
0 0 1
0 0 1
0 0 1
0 0 1
0 0 1
2 0
2 0
2 0
k29
4
8
11
13
15
16
20
24
27
29
31
32
36
40
43
45
47
48
51
54
57
60
63
66
69
72
75
77
79
J0 2
0 0
18 0
J1 2
0 0
18 0
J2 2
1 0
19 0
J3 2
1 0
19 0
J4 2
2 0
20 0
J5 2
2 0
20 0
J6 4
0 0
1 0
3 0
4 0
J7 2
6 0
21 0
J8 2
6 0
21 0
J9 2
7 0
22 0
J10 2
7 0
22 0
J11 2
8 0
23 0
J12 2
8 0
23 0
J13 4
6 0
7 0
9 0
10 0
J14 2
12 0
24 0
J15 2
12 0
24 0
J16 2
13 0
25 0
J17 2
13 0
25 0
J18 2
14 0
26 0
J19 2
14 0
26 0
J20 4
12 0
13 0
15 0
16 0
J21 3
3 1
4 1
5 1
J22 4
0 1
1 1
2 1
27 -1
J23 3
9 1
10 1
11 1
J24 4
6 1
7 1
8 1
28 -1
J25 3
15 1
16 1
17 1
J26 4
12 1
13 1
14 1
29 -1
J27 9
18 1
19 1
20 1
21 1
22 1
23 1
24 1
25 1
26 1
J28 3
27 1
28 1
29 1
G0 27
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
11 0
12 0
13 0
14 0
15 0
16 0
17 0
18 0
19 0
20 0
21 0
22 0
23 0
24 0
25 0
26 0
