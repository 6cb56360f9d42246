namespace ClusterMcd.Clustering;

/// <summary>There are fewer distinct rows than centers to place.</summary>
public sealed class TooFewRowsException : ArgumentException
{
    internal TooFewRowsException(int clusters, int distinct, string noun, bool weighted)
        : base(Describe(clusters, distinct, noun, weighted)) { }

    private static string Describe(int clusters, int distinct, string noun, bool weighted)
    {
        string found = distinct == 1 ? $"is only 1 distinct {noun}" : $"are only {distinct} distinct {noun}s";
        return $"Cannot make {clusters} clusters: there {found}{(weighted ? " with a weight above 0" : "")}.";
    }
}
