using System.Numerics.Tensors;

namespace ClusterMcd.Distributed.Messages;

/// <summary>Rows one after the other, and a weight for each.</summary>
[GenerateSerializer]
internal sealed record WeightedRows(Packed Values, bool AreFloats, double[] Weights) : IDisposable
{
    /// <summary>Where each row starts and each value's column, if the values are only the nonzeros of sparse rows.</summary>
    [Id(0)]
    public (int[] Starts, int[] Columns)? Nonzeros { get; init; }

    /// <summary>Packs some rows, and leaves sparse ones sparse.</summary>
    /// <param name="source">The rows.</param>
    /// <param name="ids">Those to take.</param>
    /// <param name="asFloats">Whether single precision holds them exactly.</param>
    public static WeightedRows Of(RowStore source, int[] ids, bool asFloats = false)
    {
        if (source is SparseRows sparse)
            return OfNonzeros(sparse, ids);
        int columns = source.Columns;
        var values = Packed.Rent(ids.Length * columns, asFloats ? sizeof(float) : sizeof(double));
        for (int i = 0; i < ids.Length; i++)
        {
            if (asFloats)
                TensorPrimitives.ConvertTruncating(source[ids[i]], values.Floats[(i * columns)..]);
            else
                source.CopyRow(ids[i], values.Doubles.Slice(i * columns, columns));
        }

        return new(values, asFloats, Array.ConvertAll(ids, source.WeightOf));
    }

    public void Dispose() => Values.Dispose();

    private static WeightedRows OfNonzeros(SparseRows source, int[] ids)
    {
        List<int> starts = [0];
        List<int> columns = [];
        List<double> values = [];
        foreach (int row in ids)
        {
            columns.AddRange(source.IndicesOf(row));
            values.AddRange(source.ValuesOf(row));
            starts.Add(values.Count);
        }

        double[] weights = Array.ConvertAll(ids, source.WeightOf);
        return new(Packed.Of([.. values]), AreFloats: false, weights) { Nonzeros = ([.. starts], [.. columns]) };
    }
}
