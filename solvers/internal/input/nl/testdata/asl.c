/* Puts AMPL's solver library (Debian: libamplsolver-dev) at the tests' disposal.
 *
 *   asl binary STUB OUT   writes STUB.nl again as OUT.nl, in binary
 *   asl read STUB         prints what the library reads in STUB.sol
 *   asl answer STUB       writes STUB.sol as a solver would, with a bound of exactly 0
 *   asl refuse STUB       writes STUB.sol without a design
 *   asl rows STUB X...    prints the value of each row at each point, or NaN where the library finds none
 */
#include <string.h>
#include "getstub.h"

static SufDecl suffixes[] = {
	{"sosno", 0, ASL_Sufkind_var | ASL_Sufkind_real},
	{"ref", 0, ASL_Sufkind_var | ASL_Sufkind_real},
	{"block", 0, ASL_Sufkind_var},
	{"bestbound", 0, ASL_Sufkind_obj | ASL_Sufkind_real | ASL_Sufkind_outonly},
};

static void print(const char *label, real *numbers, int count) {
	printf("%s", label);
	for (int i = 0; numbers && i < count; i++)
		printf(" %.17g", numbers[i]);
	printf("\n");
}

int main(int argc, char **argv) {
	ASL *asl = ASL_alloc(ASL_read_fg);
	if (strcmp(argv[1], "binary") == 0) {
		FILE *nl = jac0dim(argv[2], (ftnlen)strlen(argv[2]));
		want_xpi0 = 3;
		return fg_wread(nl, ASL_keep_all_suffixes) || fg_write(argv[3], 0, ASL_write_binary);
	}
	suf_declare(suffixes, sizeof suffixes / sizeof *suffixes);
	want_derivs = 0;
	fg_read(jac0dim(argv[2], (ftnlen)strlen(argv[2])), 0);
	if (strcmp(argv[1], "answer") == 0) {
		real bound = 0, *x = calloc(n_var, sizeof *x);
		suf_rput("bestbound", ASL_Sufkind_obj, &bound);
		amplflag = 1, solve_result_num = 402;
		write_sol("stopped", x, 0, 0);
		return 0;
	}
	if (strcmp(argv[1], "refuse") == 0) {
		amplflag = 1, solve_result_num = 200;
		write_sol("none", 0, 0, 0);
		return 0;
	}
	if (strcmp(argv[1], "rows") == 0) {
		real *x = calloc(n_var, sizeof *x);
		for (char **arg = argv + 3; *arg;) {
			for (int j = 0; j < n_var; j++)
				x[j] = strtod(*arg++, 0);
			for (int i = 0; i < n_con; i++) {
				fint error = 0;
				real value = conival(i, x, &error);
				printf(error ? "NaN\n" : "%.17g\n", value);
			}
		}
		return 0;
	}
	real *x = 0, *y = 0;
	char *message = read_soln(&x, &y);
	if (!message)
		return 1;
	print("values", x, n_var);
	print("duals", y, n_con);
	printf("code %d\n%s", solve_result_num, message);
	return 0;
}
