using ClusterMcd.Tables.Features;
using ClusterMcd.Tables.Requests;

namespace ClusterMcd.Tables.Preparing;

/// <summary>
/// From the file's units to those of the fit: a missing value becomes its fill, then each becomes (value − offset) / unit.
/// </summary>
/// <param name="Scaling">How the offsets and units were chosen.</param>
/// <param name="Offsets">One for each column.</param>
/// <param name="Units">One for each column, positive.</param>
/// <param name="Fills">The columns' means, if missing values are imputed.</param>
public sealed record Preparation(Scaling Scaling, double[] Offsets, double[] Units, double[]? Fills)
{
    /// <summary>Whether the fit's units are the file's.</summary>
    public bool KeepsUnits { get; } = Offsets.All(offset => offset == 0) && Units.All(unit => unit == 1);

    /// <param name="features">The columns used.</param>
    /// <param name="statistics">For each of their numbers.</param>
    /// <param name="scaling">For those that are measured.</param>
    /// <param name="missing">What a missing value means.</param>
    /// <param name="levelUnit">The distance from (1, 0) to (0, 1), which is to count as 1.</param>
    public static Preparation From(
        Feature[] features,
        ColumnStatistics[] statistics,
        Scaling scaling,
        MissingPolicy missing,
        double levelUnit
    )
    {
        // A constant column keeps the unit 1, and so becomes 0 and not NaN.
        (double Offset, double Unit) Map(FeatureRole role, ColumnStatistics column) =>
            scaling switch
            {
                _ when role != FeatureRole.Measurements => (0, role == FeatureRole.Levels ? levelUnit : 1),
                Scaling.Standard => (column.Mean, column.Deviation > 0 ? column.Deviation : 1),
                Scaling.MinMax => (column.Min, column.Max > column.Min ? column.Max - column.Min : 1),
                _ => (0, 1),
            };

        (double Offset, double Unit)[] maps =
        [
            .. features.SelectMany(feature => feature.Names.Select(_ => feature.Role)).Zip(statistics, Map),
        ];
        return new(
            scaling,
            Array.ConvertAll(maps, map => map.Offset),
            Array.ConvertAll(maps, map => map.Unit),
            missing == MissingPolicy.Impute ? Array.ConvertAll(statistics, column => column.Mean) : null
        );
    }

    /// <summary>Prepares any number of rows in place. Far values are held within the limit on numbers.</summary>
    public void Apply(Span<double> rows)
    {
        if (KeepsUnits && Fills is null)
            return;
        for (int start = 0; start < rows.Length; start += Units.Length)
        {
            for (int column = 0; column < Units.Length; column++)
            {
                ref double value = ref rows[start + column];
                value = Math.Clamp(
                    ((double.IsNaN(value) ? Fills![column] : value) - Offsets[column]) / Units[column],
                    -Limits.Magnitude,
                    Limits.Magnitude
                );
            }
        }
    }

    public double[] ToFitUnits(IReadOnlyList<double> point)
    {
        double[] scaled = [.. point];
        Apply(scaled);
        return scaled;
    }

    public double[] ToFileUnits(IReadOnlyList<double> point) =>
        [.. point.Select((value, column) => value * Units[column] + Offsets[column])];
}
