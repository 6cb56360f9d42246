using ClusterMcd.Clustering;
using ClusterMcd.Clustering.Fitting;
using ClusterMcd.Clustering.Plumbing;
using Microsoft.ML;
using Microsoft.ML.Data;

namespace ClusterMcd.ML.Reading;

/// <summary>Reads a data view in one pass, into floats that are held once.</summary>
internal static class DataViewRows
{
    /// <summary>So many dense rows show that the column is dense.</summary>
    private const int LeastDenseRows = 8;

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

        // The floats, at most one copy of them in the fit, and each cluster's sums and last tile.
        long available = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;
        long mostRows = Math.Min(Array.MaxLength / columns, (available - 400L * options.Clusters * columns) / (10L * columns + 128));
        void RequireRoom(long rows)
        {
            if (rows <= mostRows)
                return;
            throw new InvalidOperationException(
                $"The column '{featureColumn}' is too large for memory: it has {rows} or more rows of {columns} features, "
                    + "which this fit holds densely, "
                    + $"and at most {Math.Max(0, mostRows)} fit. Reduce the features first, for example with "
                    + "ProjectToPrincipalComponents or hashed n-grams."
            );
        }

        using DataViewRowCursor cursor = input.GetRowCursor(wanted);
        ValueGetter<VBuffer<float>> getFeatures = cursor.GetGetter<VBuffer<float>>(wanted[0]);
        ValueGetter<float>? getWeight = weightColumn is null ? null : cursor.GetGetter<float>(wanted[1]);
        var store = new RowCollector(columns);
        Buffer<double> weights = new();
        VBuffer<float> row = default;
        float weight = 1;
        long skipped = 0;
        long announced = input.GetRowCount() ?? 0;
        bool keepsSparse = Capabilities.KeepsRowsSparse(options);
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
            store.Add(row);
            if (!keepsSparse || (store.DenseCount == store.Count && store.Count >= LeastDenseRows))
                RequireRoom(Math.Max(store.Count, announced));
            RequireRoom(store.DenseCount);
            if (store.SparseBytes > available)
                throw new InvalidOperationException(
                    $"The column '{featureColumn}' is too large for memory, even without its zeros, from row {store.Count} on."
                );
            if (getWeight is not null)
                weights.Add(weight);
        }

        if (store.Count == 0)
            throw new ArgumentException($"The column '{featureColumn}' has no usable rows; {skipped} were skipped.");
        if (!store.IsSparse)
            RequireRoom(store.Count);
        return (store.ToMatrix(getWeight is null ? null : weights.Span.ToArray()), skipped);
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
}
