using ClusterMcd.Clustering.Kernels;

namespace ClusterMcd.Clustering.Objectives.Sphere;

/// <summary>A flat objective with great circles for its distances.</summary>
internal sealed class SphereRules(ObjectiveRules flat) : ObjectiveRules
{
    private readonly FitContext tangent = new(flat, new DoubleRows([Globe.Radius, 0], 2), threads: 1);

    public override SearchPolicy Policy => flat.Policy;

    public override string RowNoun => "place";

    public override bool CostIsRoot => flat.CostIsRoot;

    public override ConvexCost? ConvexCost { get; } = flat.ConvexCost is { } cost ? new ArcCost(cost) : null;

    public override double CostAt(double measure)
    {
        double arc = Globe.Arc(measure);
        return CostIsRoot ? arc : arc * arc;
    }

    /// <summary>The first two terms of the squared arc's series in the squared chord. The others are positive.</summary>
    public override CostCurve LeastCost => new(1 - 1e-13, 1 / (12 * Globe.Radius * Globe.Radius), CostIsRoot);

    public override double DistanceAt(double measure) => Globe.Arc(measure);

    public override double MeasureAt(double distance) => double.IsInfinity(distance) ? distance : Globe.ChordSquare(distance);

    public override double Report(double cost) => flat.Report(cost);

    public override RowStore Prepare(RowStore points, string noun)
    {
        Require.Length(points.Columns, 2, $"{noun} on the sphere, a latitude and a longitude,");
        double[] values = new double[3 * points.Count];
        for (int row = 0; row < points.Count; row++)
        {
            ReadOnlySpan<double> place = points[row];
            if (Math.Abs(place[0]) > 90)
                Require.That(
                    false,
                    $"{noun} {row} (from 0): the latitude",
                    place[0],
                    "within ±90. Are the columns swapped? The latitude comes first"
                );
            if (place[1] is < -180 or > 360)
                Require.That(false, $"{noun} {row} (from 0): the longitude", place[1], "from -180 to 360");
            Globe.ToPoint(place[0], place[1], values.AsSpan(3 * row));
        }

        return new DoubleRows(values, points.Count, 3, points.Weights);
    }

    public override RowStore Present(RowStore points)
    {
        double[] places = new double[2 * points.Count];
        for (int row = 0; row < points.Count; row++)
            Globe.ToDegrees(points[row], places.AsSpan(2 * row));
        return new DoubleRows(places, points.Count, 2, points.Weights);
    }

    public override Cluster CreateCluster(FitContext context) => new TangentCluster(context, flat.CreateCluster(tangent));

    public override double MergeCost(Cluster cluster, Cluster neighbor, double measure) =>
        flat.MergeCost(cluster, neighbor, Math.Pow(Globe.Arc(measure), 2));

    public override bool IsBoundary(Cluster from, Cluster to, double weight, double own, double other, double allowance) =>
        flat.IsBoundary(from, to, weight, Globe.Arc(own * own), Globe.Arc(other * other), allowance);

    public override Range ChooseRows(
        Cluster from,
        Cluster to,
        ReadOnlySpan<BoundaryRow> boundary,
        int most,
        RowStore rows,
        Span<double> scratch
    ) =>
        flat.ChooseRows(from, to, boundary, most, rows, scratch);

    // A sum of distances has a kink at each row, and rounding hides whether a center is on one.
    public override TieRule TiesOf(Cluster cluster) => new(BySide: CostIsRoot, IsComplete: !CostIsRoot);
}
