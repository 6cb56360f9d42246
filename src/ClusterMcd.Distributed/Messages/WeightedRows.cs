using System.Numerics.Tensors;

namespace ClusterMcd.Distributed.Messages;

/// <summary>Rows one after the other, and a weight for each.</summary>
[GenerateSerializer]
internal sealed record WeightedRows(Packed Values, bool AreFloats, double[] Weights) : IDisposable
{
    /// <param name="source">The rows.</param>
    /// <param name="ids">Those to take.</param>
    /// <param name="asFloats">Whether single precision holds them exactly.</param>
    public static WeightedRows Of(RowStore source, int[] ids, bool asFloats = false)
    {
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
}
