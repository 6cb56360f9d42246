namespace ClusterMcd.Clustering.Objectives.KCenter;

/// <summary>The largest distance from a row to its center. The descent works on its square.</summary>
internal sealed class KCenterRules : ObjectiveRules
{
    public override SearchPolicy Policy { get; } = new MaximumPolicy();

    public override double Report(double cost) => Math.Sqrt(cost);

    public override Cluster CreateCluster(FitContext context) => new BallCluster(context);

    public override double MergeCost(Cluster cluster, Cluster neighbor, double measure) =>
        Math.Sqrt(measure) + Math.Sqrt(cluster.Cost) + Math.Sqrt(neighbor.Cost);

    // Only the rows on a ball's surface hold it open.
    public override bool IsBoundary(Cluster from, Cluster to, double weight, double own, double other, double allowance) =>
        own * own >= from.Cost * (1 - 1e-4);

    /// <summary>
    /// Chooses the first row if the neighbor could take it and still be the smaller ball. A ball of radius r that takes a row at
    /// distance D grows to at least (D² + r²) / 2D.
    /// </summary>
    public override Range ChooseRows(
        Cluster from,
        Cluster to,
        ReadOnlySpan<BoundaryRow> boundary,
        int most,
        RowStore rows,
        Span<double> scratch
    )
    {
        double measure = from.Cost + boundary[0].Margin;
        return to.Cost < from.Cost && (measure + to.Cost) * (measure + to.Cost) < 4 * measure * from.Cost ? ..1 : ..0;
    }

    // A center that is optimal with the farthest row of a subset is optimal with the whole subset.
    public override TieRule TiesOf(Cluster cluster) => new(BySide: false, IsComplete: true);
}
