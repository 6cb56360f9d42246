using ClusterMcd.Clustering;
using Microsoft.ML.Data;

namespace ClusterMcd.ML.Reading;

/// <summary>
/// Gathers rows whose number is unknown. They go into slabs, so growing copies nothing. A row that is mostly zeros waits without
/// them, and if nearly all rows are like that, none is ever filled in.
/// </summary>
internal sealed class RowCollector(int columns)
{
    private const int FirstSlabRows = 64;
    private const int LargestSlab = 1 << 20;

    /// <summary>Rows are sparse if at most one of this many numbers is not zero.</summary>
    private const int Sparsity = 16;

    private readonly List<(int[]? Columns, ReadOnlyMemory<float> Values)> rows = [];
    private Memory<float> free;
    private long nonzeros;

    public int Count => rows.Count;

    /// <summary>The rows that are held with their zeros.</summary>
    public int DenseCount { get; private set; }

    /// <summary>What the rows and a fit of them would take at least.</summary>
    public long SparseBytes => 8 * nonzeros + 200L * Count;

    public bool IsSparse => nonzeros * Sparsity <= (long)Count * columns && nonzeros <= Array.MaxLength;

    public void Add(in VBuffer<float> row)
    {
        ReadOnlySpan<float> values = row.GetValues();
        int count = values.Length - values.Count(0f);
        nonzeros += count;
        if ((long)count * Sparsity <= columns)
        {
            (int[] Columns, float[] Values) entries = (new int[count], new float[count]);
            for (int i = 0, entry = 0; entry < count; i++)
            {
                entries.Columns[entry] = row.IsDense ? i : row.GetIndices()[i];
                entries.Values[entry] = values[i];
                entry += values[i] == 0 ? 0 : 1;
            }

            rows.Add(entries);
            return;
        }

        Memory<float> dense = Allocate();
        row.CopyTo(dense.Span);
        rows.Add((null, dense));
        DenseCount++;
    }

    public RowMatrix ToMatrix(double[]? weights) =>
        IsSparse ? ToSparse(weights) : RowMatrix.FromEmbeddings(rows.Select(Densify), weights);

    private RowMatrix ToSparse(double[]? weights)
    {
        int[] starts = new int[Count + 1];
        int[] indices = new int[nonzeros];
        double[] values = new double[nonzeros];
        int entry = 0;
        for (int row = 0; row < Count; starts[++row] = entry)
        {
            ReadOnlySpan<float> held = rows[row].Values.Span;
            for (int i = 0; i < held.Length; i++)
            {
                if (held[i] == 0)
                    continue;
                indices[entry] = rows[row].Columns?[i] ?? i;
                values[entry++] = held[i];
            }
        }

        return RowMatrix.FromSparse(starts, indices, values, columns, weights);
    }

    private ReadOnlyMemory<float> Densify((int[]? Columns, ReadOnlyMemory<float> Values) row)
    {
        if (row.Columns is null)
            return row.Values;
        Memory<float> dense = Allocate();
        for (int i = 0; i < row.Columns.Length; i++)
            dense.Span[row.Columns[i]] = row.Values.Span[i];
        return dense;
    }

    private Memory<float> Allocate()
    {
        if (free.IsEmpty)
            free = new float[columns * Math.Max(1, Math.Min(LargestSlab / columns, FirstSlabRows + rows.Count))];
        Memory<float> dense = free[..columns];
        free = free[columns..];
        return dense;
    }
}
