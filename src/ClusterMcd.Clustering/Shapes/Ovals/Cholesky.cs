using System.Runtime.CompilerServices;
using ClusterMcd.Clustering.Kernels;

namespace ClusterMcd.Clustering.Shapes.Ovals;

/// <summary>
/// Cholesky's factorization of small packed matrices. It works in place, since a sweep factors one for each row that may move.
/// </summary>
internal static class Cholesky
{
    /// <summary>Replaces a symmetric matrix by its lower factor L, and returns the logarithm of the matrix's determinant.</summary>
    /// <param name="layout">How the matrix is stored.</param>
    /// <param name="matrix">The matrix.</param>
    /// <param name="leastPivot">A lower bound on its eigenvalues. A pivot that rounding took below it is raised.</param>
    [MethodImpl(Hot.Path)]
    public static double Factor(MatrixLayout layout, Span<double> matrix, double leastPivot)
    {
        double logarithm = 0;
        double product = 1;
        for (int row = 0; row < layout.Size; row++)
        {
            int first = layout.FirstColumn(row);
            Span<double> own = matrix.Slice(layout.IndexOf(row, first), row - first + 1);
            double pivot = own[^1];
            for (int column = first; column < row; column++)
            {
                ReadOnlySpan<double> other = matrix.Slice(layout.IndexOf(column, 0), column + 1);
                double sum = own[column];
                for (int inner = 0; inner < column; inner++)
                    sum -= own[inner] * other[inner];
                own[column] = sum / other[column];
                pivot -= own[column] * own[column];
            }

            pivot = pivot > leastPivot ? pivot : leastPivot;
            own[^1] = Math.Sqrt(pivot);

            // One logarithm serves as many pivots as can be multiplied without overflow.
            product *= pivot;
            if (product is > 1e100 or < 1e-100)
            {
                logarithm += Math.Log(product);
                product = 1;
            }
        }

        return logarithm + Math.Log(product);
    }

    /// <summary>Returns the inverse of a lower factor.</summary>
    public static double[] Invert(MatrixLayout layout, ReadOnlySpan<double> factor)
    {
        double[] inverse = new double[layout.Length];
        for (int row = 0; row < layout.Size; row++)
        {
            for (int column = layout.FirstColumn(row); column <= row; column++)
            {
                double sum = column == row ? 1 : 0;
                for (int inner = column; inner < row; inner++)
                    sum -= factor[layout.IndexOf(row, inner)] * inverse[layout.IndexOf(inner, column)];
                inverse[layout.IndexOf(row, column)] = sum / factor[layout.IndexOf(row, row)];
            }
        }

        return inverse;
    }

    /// <summary>Returns a lower triangular matrix times a vector.</summary>
    public static double[] Multiply(MatrixLayout layout, ReadOnlySpan<double> matrix, ReadOnlySpan<double> vector)
    {
        double[] product = new double[layout.Size];
        for (int row = 0; row < layout.Size; row++)
        {
            for (int column = layout.FirstColumn(row); column <= row; column++)
                product[row] += matrix[layout.IndexOf(row, column)] * vector[column];
        }

        return product;
    }
}
