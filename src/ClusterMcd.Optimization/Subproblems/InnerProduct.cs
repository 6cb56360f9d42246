using System.Runtime.CompilerServices;

namespace ClusterMcd.Optimization.Subproblems;

/// <summary>⟨h, h⟩ = hᵀMh with M = LLᵀ. In the coordinates y = Lᵀh it is Euclidean.</summary>
internal abstract class InnerProduct
{
    public static InnerProduct Scalar(double scale, int dimension) => new DiagonalProduct([.. Enumerable.Repeat(scale, dimension)]);

    public static InnerProduct FromMatrix(double[,] entries, int dimension)
    {
        const string Rule =
            "InnerProduct must be a finite, symmetric, positive definite matrix with one row and column per variable.";
        if (entries.GetLength(0) != dimension || entries.GetLength(1) != dimension)
            throw new ArgumentException(Rule);
        var matrix = MathNet.Numerics.LinearAlgebra.Matrix<double>.Build.DenseOfArray(entries);
        if (!((matrix - matrix.Transpose()).FrobeniusNorm() <= 1e-12 * matrix.FrobeniusNorm()))
            throw new ArgumentException(Rule);
        return MatrixProduct.Of(matrix.ToRowArrays()) ?? throw new ArgumentException(Rule);
    }

    /// <summary>Mh.</summary>
    public abstract double[] Times(double[] h);

    /// <summary>The rows of M, in new arrays.</summary>
    public abstract double[][] ToRows();

    /// <summary>The product with matrix factor · M + shift · I.</summary>
    public abstract InnerProduct Changed(double factor, double shift = 0);

    /// <summary>The same slope, for a function of y.</summary>
    public abstract Sparse ToEuclidean(Sparse slope);

    /// <summary>The h that belongs to y.</summary>
    public abstract double[] FromEuclidean(double[] y);

    public double NormSquared(double[] h) => Dense.Dot(h, Times(h));
}

/// <summary>It keeps sparse slopes sparse.</summary>
internal sealed class DiagonalProduct(double[] diagonal) : InnerProduct
{
    private readonly double[] inverseRoots = Array.ConvertAll(diagonal, entry => 1 / Math.Sqrt(entry));

    public override double[] Times(double[] h) => Multiply(diagonal, h);

    public override double[][] ToRows()
    {
        double[][] rows = Array.ConvertAll(diagonal, _ => new double[diagonal.Length]);
        for (int i = 0; i < rows.Length; i++)
            rows[i][i] = diagonal[i];
        return rows;
    }

    public override InnerProduct Changed(double factor, double shift = 0) =>
        new DiagonalProduct(Array.ConvertAll(diagonal, entry => Math.Clamp(factor * entry + shift, 1e-280, 1e280)));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override Sparse ToEuclidean(Sparse slope)
    {
        double[] scaled = new double[slope.Values.Length];
        for (int i = 0; i < scaled.Length; i++)
            scaled[i] = slope.Values[i] * inverseRoots[slope.Indices[i]];
        return new(slope.Indices, scaled);
    }

    public override double[] FromEuclidean(double[] y) => Multiply(inverseRoots, y);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double[] Multiply(double[] left, double[] right)
    {
        double[] product = new double[left.Length];
        for (int i = 0; i < product.Length; i++)
            product[i] = left[i] * right[i];
        return product;
    }
}

internal sealed class MatrixProduct : InnerProduct
{
    private readonly double[][] rows;
    private readonly double[][] lower;
    private readonly int[] all;

    private MatrixProduct(double[][] rows, double[][] lower)
    {
        this.rows = rows;
        this.lower = lower;
        all = [.. Enumerable.Range(0, rows.Length)];
    }

    /// <summary>Null unless the matrix is positive definite. Cholesky's rows serve as they come, where a library would throw.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static MatrixProduct? Of(double[][] rows)
    {
        double[][] lower = new double[rows.Length][];
        for (int i = 0; i < rows.Length; i++)
        {
            double[] row = rows[i][..(i + 1)];
            Substitute(lower, row.AsSpan(0, i));
            row[i] = Math.Sqrt(row[i] - Dense.Dot(row.AsSpan(0, i), row));
            if (!double.IsNormal(row[i]))
                return null;
            lower[i] = row;
        }

        return new(rows, lower);
    }

    public override double[] Times(double[] h) => Array.ConvertAll(rows, row => Dense.Dot(row, h));

    public override double[][] ToRows() => Array.ConvertAll(rows, row => row[..]);

    public override InnerProduct Changed(double factor, double shift = 0)
    {
        double[][] changed = Array.ConvertAll(rows, row => Dense.Scale(factor, row));
        for (int i = 0; i < changed.Length; i++)
            changed[i][i] += shift;
        return Of(changed) ?? this;
    }

    public override Sparse ToEuclidean(Sparse slope)
    {
        double[] dense = new double[rows.Length];
        slope.AddTo(dense, 1);
        Substitute(lower, dense);
        return new(all, dense);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override double[] FromEuclidean(double[] y)
    {
        double[] h = [.. y];
        for (int i = h.Length - 1; i >= 0; i--)
        {
            h[i] /= lower[i][i];
            Dense.Add(h, -h[i], lower[i].AsSpan(0, i));
        }

        return h;
    }

    /// <summary>Solves Lz = right in place, in as many leading rows as there are entries.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Substitute(double[][] lower, Span<double> right)
    {
        for (int i = 0; i < right.Length; i++)
            right[i] = (right[i] - Dense.Dot(lower[i].AsSpan(0, i), right)) / lower[i][i];
    }
}
