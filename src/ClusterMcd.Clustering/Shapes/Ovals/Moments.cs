using System.Runtime.CompilerServices;
using ClusterMcd.Clustering.Kernels;

namespace ClusterMcd.Clustering.Shapes.Ovals;

/// <summary>The weight, mean and scatter of some rows: all that an oval's subproblem needs of them.</summary>
internal sealed class Moments(MatrixLayout layout)
{
    /// <summary>The number of rows. Unlike the weight, it returns exactly to 0.</summary>
    public int Count { get; private set; }

    public double Weight { get; private set; }

    public double[] Mean { get; } = new double[layout.Size];

    /// <summary>Σ w (x − mean)(x − mean)ᵀ.</summary>
    public double[] Scatter { get; } = new double[layout.Length];

    /// <summary>Computes the moments of the listed rows, which have positive weights.</summary>
    /// <param name="rows">All rows.</param>
    /// <param name="layout">Which products of columns to keep.</param>
    /// <param name="ids">The rows to take.</param>
    /// <param name="block">Scratch space for a block of rows.</param>
    [MethodImpl(Hot.Path)]
    public static Moments Of(StandardRows rows, MatrixLayout layout, ReadOnlySpan<int> ids, Span<double> block)
    {
        var total = new Moments(layout);
        var part = new Moments(layout);
        Span<double> weights = stackalloc double[Mahalanobis.BlockRows];
        for (int first = 0; first < ids.Length; first += Mahalanobis.BlockRows)
        {
            ReadOnlySpan<int> some = ids.Slice(first, Math.Min(Mahalanobis.BlockRows, ids.Length - first));
            rows.Load(some, block);
            for (int i = 0; i < some.Length; i++)
                weights[i] = rows.WeightOf(some[i]);
            part.SetToBlock(block, weights[..some.Length]);
            total.Add(part);
        }

        return total;
    }

    /// <summary>Returns the moments of two sets of rows together.</summary>
    public static Moments Sum(Moments one, Moments other)
    {
        Moments sum = one.Copy();
        sum.Add(other);
        return sum;
    }

    public Moments Copy()
    {
        var copy = new Moments(layout);
        copy.SetTo(this);
        return copy;
    }

    public void SetTo(Moments other)
    {
        Count = other.Count;
        Weight = other.Weight;
        other.Mean.AsSpan().CopyTo(Mean);
        other.Scatter.AsSpan().CopyTo(Scatter);
    }

    /// <summary>Adds other rows, by the formula of Chan, Golub and LeVeque. Nothing in it cancels.</summary>
    [MethodImpl(Hot.Path)]
    public void Add(Moments other)
    {
        if (other.Count == 0)
            return;
        Exact.AddScaled(Scatter, 1, other.Scatter);
        AddPoint(other.Mean, other.Weight);
        Count += other.Count;
    }

    /// <summary>Adds a row, or with a negative weight removes it. Either changes the scatter by a matrix of rank one.</summary>
    public void Update(ReadOnlySpan<double> row, double weight)
    {
        Count += Math.Sign(weight);
        if (Count > 0 && Weight + weight > 0)
        {
            AddPoint(row, weight);
            return;
        }

        Count = 0;
        Weight = 0;
        Array.Clear(Mean);
        Array.Clear(Scatter);
    }

    [MethodImpl(Hot.Path)]
    private void AddPoint(ReadOnlySpan<double> point, double weight)
    {
        double share = weight / (Weight + weight);
        int entry = 0;
        for (int row = 0; row < layout.Size; row++)
        {
            double factor = Weight * share * (point[row] - Mean[row]);
            for (int column = layout.FirstColumn(row); column <= row; column++, entry++)
                Scatter[entry] += factor * (point[column] - Mean[column]);
        }

        for (int column = 0; column < layout.Size; column++)
            Mean[column] += share * (point[column] - Mean[column]);
        Weight += weight;
    }

    /// <summary>Takes the moments of one block, which it overwrites. It centers the rows before it multiplies them.</summary>
    [MethodImpl(Hot.Path)]
    private void SetToBlock(Span<double> block, Span<double> weights)
    {
        Count = weights.Length;
        Weight = 0;
        Span<double> roots = stackalloc double[weights.Length];
        for (int i = 0; i < weights.Length; i++)
        {
            Weight += weights[i];
            roots[i] = Math.Sqrt(weights[i]);
        }

        int entry = 0;
        for (int row = 0; row < layout.Size; row++)
        {
            Span<double> values = block.Slice(row * Mahalanobis.BlockRows, Count);
            double mean = Exact.Dot(values, weights) / Weight;
            Mean[row] = mean;
            for (int i = 0; i < values.Length; i++)
                values[i] = roots[i] * (values[i] - mean);
            for (int column = layout.FirstColumn(row); column <= row; column++, entry++)
                Scatter[entry] = Exact.Dot(values, block.Slice(column * Mahalanobis.BlockRows, Count));
        }
    }
}
