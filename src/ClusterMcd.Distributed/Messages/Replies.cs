namespace ClusterMcd.Distributed.Messages;

/// <summary>The moments are five numbers a column: weight, mean, squares, min and max.</summary>
[GenerateSerializer]
internal sealed record ShardStatistics(long Rows, long Skipped, long[] MissingCells, double[] Moments, string[] Notes)
{
    public const int MomentsPerColumn = 5;

    /// <summary>Threads may add in another order, but they count and compare alike.</summary>
    public bool Equals(ShardStatistics? other) =>
        other is not null
        && (Rows, Skipped) == (other.Rows, other.Skipped)
        && MissingCells.SequenceEqual(other.MissingCells)
        && Extremes().SequenceEqual(other.Extremes());

    public override int GetHashCode() => Rows.GetHashCode();

    private IEnumerable<double> Extremes() => Moments.Chunk(MomentsPerColumn).SelectMany(column => column[3..]);
}

/// <param name="Rows">The rows that are used.</param>
/// <param name="Weight">Their total weight.</param>
/// <param name="HasFloats">Whether they are held in single precision.</param>
[GenerateSerializer]
internal sealed record ShardSize(int Rows, double Weight, bool HasFloats);

/// <summary>For each cluster and then the outliers: count, weight, cost, whether its rows changed, and its objective's sums.</summary>
[GenerateSerializer]
internal sealed record ClusterSums(Packed Values) : IDisposable
{
    public const int Header = 4;

    public void Dispose() => Values.Dispose();
}

/// <summary>Each tie is three numbers: an index into the rows, its owner, and a label that is as near.</summary>
[GenerateSerializer]
internal sealed record ShardTies(WeightedRows Rows, int[] Ties, bool IsComplete);

[GenerateSerializer]
internal sealed record ShardCounts(double Cost, long[] Sizes, long Outliers);
