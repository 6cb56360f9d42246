using ClusterMcd.Clustering.Objectives.KMeans;

namespace ClusterMcd.Clustering.Objectives.Cosine;

/// <summary>Σ w(1 − cos). For unit vectors 1 − cos = |x − a|² / 2, so the sums and prices are those of the sum of squares.</summary>
internal sealed class CosineRules : KMeansRules
{
    public override double CostAt(double measure) => measure / 2;

    public override double DistanceAt(double measure) => measure / 2;

    public override double MeasureAt(double distance) => 2 * distance;

    public override bool RefusesSomeRows => true;

    public override bool Accepts(ReadOnlySpan<double> row)
    {
        foreach (double value in row)
        {
            if (value != 0)
                return true;
        }

        return false;
    }

    public override string RowNoun => "direction";

    public override RowStore Prepare(RowStore points, string noun) => new UnitRows(points, noun).InPlaceIfSmall();

    public override void Validate(ClusteringOptions options, bool weighted)
    {
        if (options.HasConstraints)
            throw new ArgumentException(
                "The cosine objective takes no bounds or other constraints: its centers are directions, which have no units."
            );
    }

    public override Cluster CreateCluster(FitContext context) => new DirectionCluster(context);

    // The tangential gradient must vanish. That is linear in the rows, so single rows show any violation.
    public override TieRule TiesOf(Cluster cluster) => new(BySide: false, IsComplete: true);
}
