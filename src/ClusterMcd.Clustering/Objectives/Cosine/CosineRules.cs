using ClusterMcd.Clustering.Objectives.KMeans;

namespace ClusterMcd.Clustering.Objectives.Cosine;

/// <summary>
/// Σ w(1 − cos). For unit vectors 1 − cos = |x − a|² / 2, so the sums and gains are those of the sum of squares.
/// </summary>
internal sealed class CosineRules : MeanRules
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

    public override RowStore Prepare(RowStore points, string noun) => points.ToUnitLength(noun);

    public override double InertiaOf(double weight, double sumSquare) => Math.Sqrt(sumSquare);

    /// <summary>
    /// Returns the change in cost w − (|S + wa| − |S|) when a row a joins the sum S, where |S + wa|² = (|S| + w)² − w|S| ·
    /// measure.
    /// </summary>
    public override double CostChange(double weight, double measure, double inertia)
    {
        if (double.IsInfinity(inertia))
            return weight * measure / 2;
        double aligned = inertia + weight;
        double bent = weight * inertia * measure;
        double norm = Math.Sqrt(Math.Max(0, aligned * aligned - bent));
        return aligned > 0 ? bent / (aligned + norm) : aligned - norm;
    }

    public override Cluster CreateCluster(FitContext context) => new DirectionCluster(context);

    // The tangential gradient must vanish. That is linear in the rows, so single rows show any violation.
    public override TieRule TiesOf(Cluster cluster) => new(BySide: false, IsComplete: true);
}
