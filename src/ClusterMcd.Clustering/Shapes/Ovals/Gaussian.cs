using ClusterMcd.Clustering.Kernels;

namespace ClusterMcd.Clustering.Shapes.Ovals;

/// <summary>An oval in the form that prices rows: a row x costs ½ |Ax − b|² + <see cref="Offset"/> for each unit of weight.</summary>
/// <param name="Layout">How A is stored.</param>
/// <param name="Whitening">A, the inverse of the covariance's Cholesky factor.</param>
/// <param name="Shift">b, which is A times the mean.</param>
/// <param name="Offset">What a row at the mean costs. It is infinite for an oval that takes no rows.</param>
internal sealed record Gaussian(MatrixLayout Layout, double[] Whitening, double[] Shift, double Offset)
{
    /// <summary>Makes a Gaussian from the Cholesky factor of its covariance.</summary>
    public static Gaussian FromFactor(MatrixLayout layout, double[] mean, ReadOnlySpan<double> factor, double offset)
    {
        double[] whitening = Cholesky.Invert(layout, factor);
        return new(layout, whitening, Cholesky.Multiply(layout, whitening, mean), offset);
    }

    /// <summary>Writes the squared Mahalanobis distance of each row of a block.</summary>
    public void Squares(ReadOnlySpan<double> block, int count, Span<double> squares) =>
        Mahalanobis.Squares(Layout, Whitening, Shift, block, count, squares);

    /// <summary>Returns the squared Mahalanobis distance of one row.</summary>
    public double Square(ReadOnlySpan<double> row) => Exact.SquaredDistance(Cholesky.Multiply(Layout, Whitening, row), Shift);

    /// <summary>Returns tr(Σ⁻¹D) for a diagonal matrix D.</summary>
    public double TraceWith(double[] diagonal)
    {
        double trace = 0;
        int entry = 0;
        for (int row = 0; row < Layout.Size; row++)
        {
            for (int column = Layout.FirstColumn(row); column <= row; column++, entry++)
                trace += Whitening[entry] * Whitening[entry] * diagonal[column];
        }

        return trace;
    }
}
