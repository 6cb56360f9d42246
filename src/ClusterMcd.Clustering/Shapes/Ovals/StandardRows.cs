using System.Runtime.CompilerServices;
using ClusterMcd.Clustering.Kernels;

namespace ClusterMcd.Clustering.Shapes.Ovals;

/// <summary>Rows as ovals see them: in a <see cref="ColumnScale"/>, and with weights whose mean is 1. Nothing is copied.</summary>
internal sealed class StandardRows
{
    /// <summary>A weight counts as at least this share of the mean, so that no cluster's share of all weight rounds to 0.</summary>
    private const double LeastWeight = 1e-100;

    public StandardRows(RowStore rows, ColumnScale scale)
    {
        Source = rows;
        Scale = scale;
        Weighted = rows.WeightedIds();
        MeanWeight = rows.Weights is null || Weighted.Length == 0 ? 1 : Weighted.Average(rows.WeightOf);
    }

    public RowStore Source { get; }

    public ColumnScale Scale { get; }

    public int Columns => Scale.Columns.Length;

    /// <summary>The rows of positive weight. Their number is also their total weight.</summary>
    public int[] Weighted { get; }

    /// <summary>The mean of their weights as they were given.</summary>
    public double MeanWeight { get; }

    /// <summary>Returns the weight of one of the <see cref="Weighted"/> rows.</summary>
    public double WeightOf(int row) => Source.Weights is { } weights ? Math.Max(LeastWeight, weights[row] / MeanWeight) : 1;

    /// <summary>Makes the scratch space for one block of rows.</summary>
    public double[] CreateBlock() => new double[Columns * Mahalanobis.BlockRows];

    /// <summary>Writes the listed rows into a block, column after column.</summary>
    [MethodImpl(Hot.Path)]
    public void Load(ReadOnlySpan<int> ids, Span<double> block)
    {
        for (int i = 0; i < ids.Length; i++)
            Scale.Apply(Source[ids[i]], block, i, Mahalanobis.BlockRows);
    }

    public void CopyRow(int row, Span<double> target) => Scale.Apply(Source[row], target, 0, 1);

    /// <summary>Copies all rows into a store of their own, each changed by a function.</summary>
    public RowStore Transformed(Func<double[], double[]> change)
    {
        double[] values = new double[Source.Count * Columns];
        double[] standard = new double[Columns];
        for (int row = 0; row < Source.Count; row++)
        {
            CopyRow(row, standard);
            change(standard).CopyTo(values, row * Columns);
        }

        return new DoubleRows(values, Source.Count, Columns, Source.Weights);
    }
}
