using ClusterMcd.Clustering;
using Microsoft.ML.Data;

namespace ClusterMcd.ML.Reading;

/// <summary>
/// Gathers rows whose number is unknown. They go into slabs, so growing copies nothing. A row that is mostly zeros waits as it
/// came, because its dense form must not be allocated until all are known to fit.
/// </summary>
internal sealed class RowCollector(int columns)
{
    private const int FirstSlabRows = 64;
    private const int LargestSlab = 1 << 20;

    private readonly List<ReadOnlyMemory<float>> rows = [];
    private readonly List<(int Row, VBuffer<float> Values)> waiting = [];
    private Memory<float> free;

    public int Count => rows.Count;

    public void Add(in VBuffer<float> row)
    {
        if (row.GetValues().Length >= columns / 8)
        {
            rows.Add(Densify(row));
            return;
        }

        VBuffer<float> copy = default;
        row.CopyTo(ref copy);
        waiting.Add((rows.Count, copy));
        rows.Add(default);
    }

    public RowMatrix ToMatrix(double[]? weights)
    {
        foreach ((int row, VBuffer<float> values) in waiting)
            rows[row] = Densify(values);
        return RowMatrix.FromEmbeddings(rows, weights);
    }

    private Memory<float> Densify(in VBuffer<float> row)
    {
        if (free.IsEmpty)
            free = new float[columns * Math.Max(1, Math.Min(LargestSlab / columns, FirstSlabRows + rows.Count))];
        Memory<float> dense = free[..columns];
        free = free[columns..];
        row.CopyTo(dense.Span);
        return dense;
    }
}
