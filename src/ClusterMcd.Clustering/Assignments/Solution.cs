namespace ClusterMcd.Clustering.Assignments;

/// <summary>A point that a search can return to: the centers, one after the other, and their cost once it is known.</summary>
internal sealed record Solution(double[] Centers, double Cost = double.PositiveInfinity)
{
    /// <summary>
    /// The rows' labels, where the centers alone do not determine them. They are saved because packing the rows into their limits
    /// again may give a worse result.
    /// </summary>
    public int[]? Labels { get; init; }

    /// <summary>The centers' prices that go with those labels.</summary>
    public double[]? Prices { get; init; }
}
