using ClusterMcd.Clustering.Assignments;
using ClusterMcd.Clustering.Search;
using ClusterMcd.Clustering.Vertices;

namespace ClusterMcd.Clustering.Shapes.Ovals;

/// <summary>Labels for the rows of positive weight, and the best oval for each cluster. It never changes.</summary>
internal sealed record OvalPoint(int[] Labels, OvalCluster[] Clusters)
{
    public double Cost { get; } = Clusters.Sum(cluster => cluster.Cost);

    /// <summary>The number of clusters that have rows. One that has lost them all never gets any back.</summary>
    public int Occupied { get; } = Clusters.Count(cluster => cluster.Moments.Count > 0);

    public Gaussian[] Gaussians() => Array.ConvertAll(Clusters, cluster => cluster.Gaussian);

    /// <summary>Whether this point has more clusters with rows than another, or as many at a lower cost.</summary>
    public bool IsBetterThan(OvalPoint? other) =>
        other is null || Occupied > other.Occupied || (Occupied == other.Occupied && Cost < other.Cost * (1 - 1e-10));
}

/// <summary>The present point of a search for ovals, with the rows and the objective that it belongs to.</summary>
internal sealed class OvalAssignment(FitContext context, OvalScanner scanner, OvalObjective objective) : IRelocatable
{
    private OvalPoint? beforeTrial;

    public FitContext Context => context;

    public OvalScanner Scanner => scanner;

    public OvalObjective Objective => objective;

    /// <summary>The rows that the point labels, in its order.</summary>
    public int[] Ids => scanner.Rows.Weighted;

    public OvalPoint Point { get; set; } = new([], []);

    public double Work => scanner.Work;

    public bool CanRelocate => Point.Clusters.Length > 1;

    /// <summary>Returns the point at which the rows have these labels.</summary>
    public OvalPoint PointAt(int[] labels, int k)
    {
        Moments?[] moments = scanner.MomentsByLabel(Ids, labels, [.. Enumerable.Repeat(true, k)], objective.Layout);
        return new(labels, Array.ConvertAll(moments, each => objective.Solve(each!)));
    }

    /// <summary>Returns the point at which each row has the cheapest of these ovals.</summary>
    public OvalPoint PointFrom(Gaussian[] ovals) => PointAt(scanner.Cheapest(Ids, ovals), ovals.Length);

    public RelocationPlanner CreatePlanner() => new MergeSplitPlanner(this);

    public void BeginTrial() => beforeTrial = Point;

    public void Jump(Proposal proposal)
    {
        int[] labels = [.. Point.Labels];
        foreach (RowMove move in proposal.RowMoves.Span)
            labels[move.Row] = move.To;
        Point = PointAt(labels, Point.Clusters.Length);
    }

    public bool Improves(double incumbent) => Point.IsBetterThan(beforeTrial);

    public void EndTrial(bool keep) => Point = keep ? Point : beforeTrial!;
}
