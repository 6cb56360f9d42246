using ClusterMcd.Clustering;
using ClusterMcd.Clustering.Plumbing;
using Microsoft.ML;
using Microsoft.ML.Data;

namespace ClusterMcd.ML.Reading;

/// <summary>
/// Reads a data view in one pass. Rows are first kept as they come, sparse or dense, because their number may be unknown and
/// the dense matrix must not be allocated until it is known to fit.
/// </summary>
internal sealed class DataViewRows(int columns)
{
    private readonly Buffer<float> values = new();
    private readonly Buffer<int> indices = new();
    private readonly Buffer<int> lengths = new();

    public static (RowMatrix Rows, long Skipped) Read(
        IDataView input,
        string featureColumn,
        string? weightColumn,
        ClusteringOptions options
    )
    {
        DataViewSchema.Column[] wanted = weightColumn is null
            ? [input.Schema[featureColumn]]
            : [input.Schema[featureColumn], input.Schema[weightColumn]];
        int columns = ((VectorDataViewType)wanted[0].Type).Size;

        // The matrix, its copies in the fit, and each cluster's sums and last tile.
        long available = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;
        long mostRows = Math.Min(
            Array.MaxLength / columns,
            (available - 400L * options.Clusters * columns) / ((options.Objective == Objective.Cosine ? 24L : 16L) * columns + 32)
        );
        void RequireRoom(long rows)
        {
            if (rows <= mostRows)
                return;
            throw new InvalidOperationException(
                $"The column '{featureColumn}' is too large for memory: it has {rows} or more rows of {columns} features, which are held densely, "
                    + $"and at most {Math.Max(0, mostRows)} fit. Reduce the features first, for example with ProjectToPrincipalComponents or hashed n-grams."
            );
        }

        RequireRoom(input.GetRowCount() ?? 1);
        using DataViewRowCursor cursor = input.GetRowCursor(wanted);
        ValueGetter<VBuffer<float>> getFeatures = cursor.GetGetter<VBuffer<float>>(wanted[0]);
        ValueGetter<float>? getWeight = weightColumn is null ? null : cursor.GetGetter<float>(wanted[1]);
        DataViewRows store = new(columns);
        Buffer<double> weights = new();
        VBuffer<float> row = default;
        float weight = 1;
        long skipped = 0;
        while (cursor.MoveNext())
        {
            getFeatures(ref row);
            getWeight?.Invoke(ref weight);
            if (weight < 0)
                throw new ArgumentException(
                    $"The weight in column '{weightColumn}' of row {cursor.Position} (from 0) is negative."
                );
            if (!float.IsFinite(weight) || !HasDistance(row.GetValues(), options.Objective))
            {
                skipped++;
                continue;
            }

            if (row.Length != columns)
                throw new ArgumentException(
                    $"Row {cursor.Position} (from 0) of column '{featureColumn}' has {row.Length} features, not {columns}."
                );
            RequireRoom(store.lengths.Count + 1);
            store.Add(row);
            if (getWeight is not null)
                weights.Add(weight);
        }

        if (store.lengths.Count == 0)
            throw new ArgumentException($"The column '{featureColumn}' has no usable rows; {skipped} were skipped.");
        return (new(store.Densify(), columns, getWeight is null ? null : weights.Span.ToArray()), skipped);
    }

    /// <summary>False for a row with NaN or infinity, and under cosine for one that is all zeros.</summary>
    public static bool HasDistance(ReadOnlySpan<float> row, Objective objective)
    {
        bool nonzero = false;
        foreach (float value in row)
        {
            if (!float.IsFinite(value))
                return false;
            nonzero |= value != 0;
        }

        return nonzero || objective != Objective.Cosine;
    }

    public static void Widen(ReadOnlySpan<float> source, ReadOnlySpan<int> sparseIndices, Span<double> zeroed)
    {
        for (int i = 0; i < source.Length; i++)
            zeroed[source.Length == zeroed.Length ? i : sparseIndices[i]] = source[i];
    }

    private void Add(in VBuffer<float> row)
    {
        int length = row.GetValues().Length;
        lengths.Add(length);
        row.GetValues().CopyTo(values.Resize(values.Count + length)[^length..]);
        if (!row.IsDense)
            row.GetIndices().CopyTo(indices.Resize(indices.Count + length)[^length..]);
    }

    private double[] Densify()
    {
        double[] dense = new double[lengths.Count * columns];
        for (
            int row = 0, value = 0, index = 0;
            row < lengths.Count;
            value += lengths[row], index += lengths[row] < columns ? lengths[row] : 0, row++
        )
            Widen(values.Span.Slice(value, lengths[row]), indices.Span[index..], dense.AsSpan(row * columns, columns));
        return dense;
    }
}
