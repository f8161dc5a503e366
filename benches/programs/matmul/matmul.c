// Multiplies two square matrices held as lists of rows.

#include <stdio.h>
#include <stdlib.h>

static double **matrix(int n, int seed) {
    double **rows = malloc(n * sizeof *rows);
    for (int i = 0; i < n; i++) {
        rows[i] = malloc(n * sizeof **rows);
        for (int j = 0; j < n; j++) rows[i][j] = (i * seed + j * j) % 17 / 7.0 - 1;
    }
    return rows;
}

static double **multiply(double **a, double **b, int n) {
    double **product = malloc(n * sizeof *product);
    for (int i = 0; i < n; i++) {
        double *row = product[i] = calloc(n, sizeof *row);
        for (int k = 0; k < n; k++) {
            double factor = a[i][k], *other = b[k];
            for (int j = 0; j < n; j++) row[j] += factor * other[j];
        }
    }
    return product;
}

int main(int argc, char **argv) {
    int n = argc > 1 ? atoi(argv[1]) : 900;
    double **product = multiply(matrix(n, 3), matrix(n, 5), n);
    double trace = 0;
    for (int i = 0; i < n; i++) trace += product[i][i];
    printf("%.6f %.6f\n", trace, product[n / 2][n / 3]);
}
