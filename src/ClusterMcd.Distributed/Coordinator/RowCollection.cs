using System.Numerics.Tensors;
using ClusterMcd.Clustering;

namespace ClusterMcd.Distributed.Coordinator;

/// <summary>A matrix that is filled with rows from workers, in any order.</summary>
internal sealed class RowCollection(int rows, int columns, bool asFloats)
{
    private readonly float[] floats = GC.AllocateUninitializedArray<float>(asFloats ? checked(rows * columns) : 0);
    private readonly double[] doubles = GC.AllocateUninitializedArray<double>(asFloats ? 0 : checked(rows * columns));
    private readonly double[] weights = new double[rows];

    /// <summary>The rows of all parts in their order. The parts are all dense or all sparse.</summary>
    public static RowMatrix Join(WeightedRows[] parts, int columns, bool weighted = true)
    {
        if (parts is [{ Nonzeros: not null }, ..])
            return JoinSparse(parts, columns, weighted);
        var all = new RowCollection(parts.Sum(part => part.Weights.Length), columns, parts.All(part => part.AreFloats));
        int first = 0;
        foreach (WeightedRows part in parts)
        {
            all.Put(first, part);
            first += part.Weights.Length;
        }

        return all.ToMatrix(weighted);
    }

    public void Put(int firstRow, WeightedRows part)
    {
        part.Weights.CopyTo(weights, firstRow);
        if (asFloats)
            part.Values.Floats.CopyTo(floats.AsSpan(firstRow * columns));
        else if (part.AreFloats)
            TensorPrimitives.ConvertTruncating<float, double>(part.Values.Floats, doubles.AsSpan(firstRow * columns));
        else
            part.Values.Doubles.CopyTo(doubles.AsSpan(firstRow * columns));
    }

    public RowMatrix ToMatrix(bool weighted) =>
        asFloats
            ? RowMatrix.FromFloats(floats, columns, weighted ? weights : null)
            : RowMatrix.FromBuffer(doubles, rows, columns, weighted ? weights : null);

    private static RowMatrix JoinSparse(WeightedRows[] parts, int columns, bool weighted)
    {
        List<int> starts = [0];
        List<int> indices = [];
        List<double> values = [];
        foreach (WeightedRows part in parts)
        {
            int before = values.Count;
            starts.AddRange(part.Nonzeros!.Value.Starts.Skip(1).Select(start => before + start));
            indices.AddRange(part.Nonzeros.Value.Columns);
            values.AddRange(part.Values.Doubles);
        }

        double[]? weights = weighted ? [.. parts.SelectMany(part => part.Weights)] : null;
        return RowMatrix.FromSparse([.. starts], [.. indices], [.. values], columns, weights);
    }
}
