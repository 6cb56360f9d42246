using ClusterMcd.Clustering;

namespace ClusterMcd.Benchmarks.Judging.Fits;

/// <summary>An objective as the docs define it, written again with nothing of the engine.</summary>
internal sealed class PlainObjective(ClusteringOptions options)
{
    public const double EarthRadius = 6371.0088;

    public Objective Objective => options.Objective;

    public bool IsOnSphere => options.Space == Space.Sphere;

    /// <summary>The length beyond which a row is an outlier.</summary>
    public double OutlierLength =>
        options.OutlierDistance is not { } distance ? double.PositiveInfinity
        : Objective == Objective.Cosine ? Math.Sqrt(2 * distance)
        : distance;

    /// <summary>A place as a point at length 1.</summary>
    public static double[] OnUnitSphere(double[] place)
    {
        double latitude = double.DegreesToRadians(place[0]);
        double longitude = double.DegreesToRadians(place[1]);
        return [Math.Cos(latitude) * Math.Cos(longitude), Math.Cos(latitude) * Math.Sin(longitude), Math.Sin(latitude)];
    }

    /// <summary>The length that obeys the triangle inequality. Under cosine it is the chord between the two directions.</summary>
    public double Length(double[] row, double[] center)
    {
        if (IsOnSphere)
        {
            double[] one = OnUnitSphere(row);
            double[] other = OnUnitSphere(center);
            return 2 * EarthRadius * Math.Atan2(Points.Distance(one, other), Points.Norm(Points.Add(one, 1, other)));
        }

        return Objective switch
        {
            Objective.KMedians => Points.ManhattanDistance(row, center),
            Objective.Cosine => Points.Distance(Points.Unit(row), Points.Unit(center)),
            _ => Points.Distance(row, center),
        };
    }

    /// <summary>The distance as users see it.</summary>
    public double Distance(double[] row, double[] center) =>
        Objective == Objective.Cosine ? CostAt(Length(row, center)) : Length(row, center);

    /// <summary>A row's cost at weight 1.</summary>
    public double CostAt(double length) =>
        Objective switch
        {
            Objective.KMeans => length * length,
            Objective.Cosine => length * length / 2,
            _ => length,
        };

    /// <summary>The objective's value for rows that lie at these lengths.</summary>
    public double Total(IEnumerable<(double Length, double Weight)> rows) =>
        Objective == Objective.KCenter
            ? rows.Select(row => row.Length).DefaultIfEmpty().Max()
            : rows.Sum(row => row.Weight * CostAt(row.Length));

    /// <summary>How far two sound computations of a length may differ.</summary>
    public double Doubt(double length)
    {
        // A chord tells the arc to an antipode to only half of its digits.
        double ofRounding =
            IsOnSphere ? 1e-10 + Math.Min(1e-3, 1e-7 / Math.Abs(Math.PI * EarthRadius - length))
            : Objective == Objective.Cosine ? 4e-15
            : 0;
        return 1e-10 * length + ofRounding;
    }

    /// <summary>The length within which doubles cannot place a center.</summary>
    public double Resolution(double[] center) =>
        IsOnSphere ? 1e-9
        : Objective == Objective.Cosine ? 1e-13
        : 1e-14 * Length(center, new double[center.Length]);
}
