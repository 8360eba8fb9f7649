// Prints the table of R/fit-sizes.R: the lengths that FFTW's estimated plans
// transform more quickly than any longer one, with their nanoseconds per node.
//   cc -O2 sizes.c -lfftw3 && ./a.out
#include <fftw3.h>
#include <stdio.h>
#include <string.h>
#include <time.h>

enum { LONGEST = 4000, ROUNDS = 15, NODES_TIMED = 200000 };

// What else a draw spends on a node, per axis.
static const double OTHER_NANOSECONDS = 2;

static int is_smooth(int n) {
  for (int p = 2; p <= 7; p++) {
    while (n % p == 0) {
      n /= p;
    }
  }
  return n == 1;
}

static double per_node(int n, fftw_complex *in, fftw_complex *out) {
  fftw_plan plan = fftw_plan_dft_1d(n, in, out, FFTW_BACKWARD,
                                    FFTW_ESTIMATE | FFTW_DESTROY_INPUT);
  const int count = NODES_TIMED / n;
  const clock_t start = clock();
  for (int i = 0; i < count; i++) {
    fftw_execute(plan);
  }
  const double seconds = (double)(clock() - start) / CLOCKS_PER_SEC;
  fftw_destroy_plan(plan);
  return 1e9 * seconds / count / n;
}

int main(void) {
  static double best[LONGEST + 1];
  fftw_complex *in = fftw_alloc_complex(LONGEST);
  fftw_complex *out = fftw_alloc_complex(LONGEST);
  memset(in, 0, LONGEST * sizeof *in);
  for (int round = 0; round < ROUNDS; round++) {
    for (int n = 16; n <= LONGEST; n += 2) {
      const double taken = is_smooth(n) ? per_node(n, in, out) : 1e9;
      best[n] = round == 0 || taken < best[n] ? taken : best[n];
    }
  }
  double cheapest = 1e9;
  for (int n = LONGEST; n >= 16; n -= 2) {
    const double cost = n * (OTHER_NANOSECONDS + best[n]);
    if (cost < cheapest) {
      cheapest = cost;
      printf("%d %.1f\n", n, best[n]);
    }
  }
  fftw_free(in);
  fftw_free(out);
  return 0;
}
