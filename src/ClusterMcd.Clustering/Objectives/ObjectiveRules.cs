using System.Runtime.CompilerServices;
using ClusterMcd.Clustering.Kernels;

namespace ClusterMcd.Clustering.Objectives;

/// <summary>The seam for objectives: a distance, a subproblem, the gains of vertices, and a policy for the search.</summary>
internal abstract class ObjectiveRules
{
    /// <summary>The rules of each objective, in the order of <see cref="Objective"/>.</summary>
    private static readonly ObjectiveRules[] Registered =
    [
        new KMeans.KMeansRules(),
        new KMedians.KMediansRules(),
        new Weber.WeberRules(),
        new KCenter.KCenterRules(),
        new Cosine.CosineRules(),
    ];

    public static ObjectiveRules Of(Objective objective, Space space = Space.Flat)
    {
        Require.That((uint)objective < Registered.Length, nameof(Objective), (int)objective, "a named objective");
        Require.That(space is Space.Flat or Space.Sphere, nameof(Space), (int)space, "a named space");
        ObjectiveRules flat = Registered[(int)objective];
        if (space == Space.Flat)
            return flat;
        Capabilities.Require(objective, FitFeature.Sphere);
        return new Sphere.SphereRules(flat);
    }

    public static ObjectiveRules Of(ClusteringOptions options) => Of(options.Objective, options.Space);

    public virtual Metric Metric => Metric.Euclidean;

    public virtual SearchPolicy Policy { get; } = new();

    /// <summary>What messages call a row as the objective sees it, such as "direction".</summary>
    public virtual string RowNoun => "row";

    /// <summary>Whether a row's cost grows as the square root of its measure, not as the measure.</summary>
    public virtual bool CostIsRoot => false;

    /// <summary>Whether a <see cref="Cluster"/> is a handful of sums, and so never looks at its members again.</summary>
    public virtual bool IsSummable => false;

    /// <summary>The convex cost that a lower bound is proved for. An objective that supplies none has no lower bound.</summary>
    public virtual ConvexCost? ConvexCost => null;

    /// <summary>Returns a row's cost at weight 1, from its measure.</summary>
    public virtual double CostAt(double measure) => CostIsRoot ? Math.Sqrt(measure) : measure;

    /// <summary>A lower bound on <see cref="CostAt"/>, with room for rounding.</summary>
    public virtual CostCurve LeastCost => new(CostAt(1) * (1 - 1e-13), Bend: 0, CostIsRoot);

    /// <summary>Turns measures into a multiple of their costs.</summary>
    [MethodImpl(Hot.Path)]
    public void CostsAt(Span<double> measures, double factor)
    {
        // A cost that can be summed is a multiple of the measure, which spares a call for each.
        if (IsSummable)
        {
            double slope = factor * CostAt(1);
            if (slope != 1)
                Exact.Divide(measures, 1 / slope, measures);
            return;
        }

        foreach (ref double measure in measures)
            measure = factor * CostAt(measure);
    }

    /// <summary>Turns a measure into the distance that users see.</summary>
    public virtual double DistanceAt(double measure) => Metric == Metric.Euclidean ? Math.Sqrt(measure) : measure;

    /// <summary>Turns a distance that users give into a measure.</summary>
    public virtual double MeasureAt(double distance) => Metric == Metric.Euclidean ? distance * distance : distance;

    /// <summary>Turns the value that the descent works on into the cost that users see.</summary>
    public virtual double Report(double cost) => cost;

    /// <summary>Returns a row's share of f.</summary>
    public double RowCost(double measure, double weight) => Policy.Weigh(CostAt(measure), weight);

    /// <summary>
    /// Converts rows or given centers to the points that stand for them in the fit. An error calls them by the noun.
    /// </summary>
    public virtual RowStore Prepare(RowStore points, string noun) => points;

    /// <summary>Converts prepared points back to the form that users see.</summary>
    public virtual RowStore Present(RowStore points) => points;

    /// <summary>Whether <see cref="Accepts"/> is false for any row.</summary>
    public virtual bool RefusesSomeRows => false;

    /// <summary>Whether the objective can give the row a distance.</summary>
    public virtual bool Accepts(ReadOnlySpan<double> row) => true;

    public abstract Cluster CreateCluster(FitContext context);

    /// <summary>
    /// Returns the inertia of a free center, from its rows' weight and the squared length of their weighted sum S. Its aim is S /
    /// inertia, unless the inertia is infinite.
    /// </summary>
    public virtual double InertiaOf(double weight, double sumSquare) => double.PositiveInfinity;

    /// <summary>
    /// Returns the same as <see cref="Cluster.CostChange"/>, without constraints. A row joins for at least its cost · inertia /
    /// (inertia + weight).
    /// </summary>
    public virtual double CostChange(double weight, double measure, double inertia) => weight * CostAt(measure);

    /// <summary>Estimates what it would cost to hand a cluster's rows to a neighbor. Only the ranking matters.</summary>
    public virtual double MergeCost(Cluster cluster, Cluster neighbor, double measure) =>
        CostAt(measure) * cluster.Weight * neighbor.Weight / (cluster.Weight + neighbor.Weight + double.Epsilon);

    /// <summary>
    /// Whether a row is near enough to the boundary to be worth a look at its gain, from its two smallest distances. The more it
    /// weighs in either cluster, the more that center responds to its move. The allowance is for rows that move together.
    /// </summary>
    public virtual bool IsBoundary(Cluster from, Cluster to, double weight, double own, double other, double allowance) =>
        other <= own * (1 + allowance + 2 * weight * (from.Weight + to.Weight) / (from.Weight * to.Weight));

    /// <summary>
    /// Chooses which of the rows, sorted by margin, are most promising to move; at most <paramref name="most"/>, maybe none. This
    /// estimate suits costs that grow like a distance: moving the weight q lets a center gain about q² · Cost / Weight².
    /// </summary>
    public virtual Range ChooseRows(
        Cluster from,
        Cluster to,
        ReadOnlySpan<BoundaryRow> boundary,
        int most,
        RowStore rows,
        Span<double> scratch
    )
    {
        double response = 2 * (from.Cost / (from.Weight * from.Weight) + (to.Count == 0 ? 0 : to.Cost / (to.Weight * to.Weight)));
        double offset = 0;
        double weight = 0;
        double best = 0;
        int length = 0;
        for (int i = 0; i < Math.Min(most, 4); i++)
        {
            weight += rows.WeightOf(boundary[i].Row);
            offset += rows.WeightOf(boundary[i].Row) * boundary[i].Margin;
            if (offset - response * weight * weight < best)
            {
                best = offset - response * weight * weight;
                length = i + 1;
            }
        }

        return ..length;
    }

    /// <summary>
    /// Says which subsets of a cluster's tied rows to try. Where the optimality condition splits by column, the worst subset for
    /// a column is the rows on one side of the center.
    /// </summary>
    public virtual TieRule TiesOf(Cluster cluster) =>
        new(BySide: true, IsComplete: cluster.Constraint is null or { IsBox: true });
}

/// <summary>Which subsets of its tied rows a cluster is checked against.</summary>
/// <param name="BySide">
/// Try the rows on each side of the center in each column; otherwise none of the rows, and each alone.
/// </param>
/// <param name="IsComplete">Whether a center that is optimal for those subsets is optimal for all.</param>
internal readonly record struct TieRule(bool BySide, bool IsComplete);
