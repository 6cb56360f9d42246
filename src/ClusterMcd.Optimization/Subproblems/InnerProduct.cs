using MathNet.Numerics.LinearAlgebra;

namespace ClusterMcd.Optimization.Subproblems;

/// <summary>⟨h, h⟩ = hᵀMh with M = LLᵀ. In the coordinates y = Lᵀh it is Euclidean.</summary>
internal sealed class InnerProduct
{
    private readonly double scale;
    private readonly Matrix<double>? matrix;
    private readonly Matrix<double>? inverseFactor;

    /// <summary>M = scale · I.</summary>
    public InnerProduct(double scale) => this.scale = scale;

    private InnerProduct(Matrix<double> matrix) => (this.matrix, inverseFactor) = (matrix, matrix.Cholesky().Factor.Inverse());

    public static InnerProduct Euclidean { get; } = new(1);

    public static InnerProduct FromMatrix(double[,] entries, int dimension)
    {
        const string Rule =
            "InnerProduct must be a finite, symmetric, positive definite matrix with one row and column per variable.";
        var matrix = Matrix<double>.Build.DenseOfArray(entries);
        if (
            matrix.RowCount != dimension
            || matrix.ColumnCount != dimension
            || !((matrix - matrix.Transpose()).FrobeniusNorm() <= 1e-12 * matrix.FrobeniusNorm())
        )
        {
            throw new ArgumentException(Rule);
        }

        try
        {
            return new(matrix);
        }
        catch (ArgumentException error)
        {
            throw new ArgumentException(Rule, error);
        }
    }

    /// <summary>The product with matrix M + shift · I.</summary>
    public InnerProduct Plus(double shift) =>
        matrix is null ? new(scale + shift) : new(matrix + Matrix<double>.Build.DenseDiagonal(matrix.RowCount, shift));

    public double NormSquared(double[] h) =>
        matrix is null ? scale * Dense.Dot(h, h) : Dense.Dot(h, (matrix * Vector<double>.Build.Dense(h)).ToArray());

    /// <summary>The same affine map, as a function of y.</summary>
    public Vertex ToEuclidean(Vertex vertex) =>
        new(
            vertex.Offset,
            inverseFactor is null
                ? Dense.Scale(1 / Math.Sqrt(scale), vertex.Slope)
                : (inverseFactor * Vector<double>.Build.Dense(vertex.Slope)).ToArray()
        );

    /// <summary>The h that belongs to y.</summary>
    public double[] FromEuclidean(double[] y) =>
        inverseFactor is null
            ? Dense.Scale(1 / Math.Sqrt(scale), y)
            : inverseFactor.TransposeThisAndMultiply(Vector<double>.Build.Dense(y)).ToArray();
}
