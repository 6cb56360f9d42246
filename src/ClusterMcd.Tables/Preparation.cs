namespace ClusterMcd.Tables;

public enum Scaling
{
    None,
    Standard,
    MinMax,
}

/// <summary>From the file's units to those of the fit: a missing value becomes its fill, then each becomes (value − offset) / unit.</summary>
/// <param name="Scaling">How the offsets and units were chosen.</param>
/// <param name="Offsets">One for each column.</param>
/// <param name="Units">One for each column, positive.</param>
/// <param name="Fills">The columns' means, if missing values are imputed.</param>
public sealed record Preparation(Scaling Scaling, double[] Offsets, double[] Units, double[]? Fills)
{
    public static Preparation From(IReadOnlyList<ColumnStatistics> columns, Scaling scaling, MissingPolicy missing)
    {
        // A constant column keeps the unit 1, and so becomes 0 and not NaN.
        (double Offset, double Unit) Map(ColumnStatistics column) =>
            scaling switch
            {
                Scaling.Standard => (column.Mean, column.Deviation > 0 ? column.Deviation : 1),
                Scaling.MinMax => (column.Min, column.Max > column.Min ? column.Max - column.Min : 1),
                _ => (0, 1),
            };

        return new(
            scaling,
            [.. columns.Select(column => Map(column).Offset)],
            [.. columns.Select(column => Map(column).Unit)],
            missing == MissingPolicy.Impute ? [.. columns.Select(column => column.Mean)] : null
        );
    }

    /// <summary>Prepares any number of rows in place. Far values are held within the limit on numbers.</summary>
    public void Apply(Span<double> rows)
    {
        if (Scaling == Scaling.None && Fills is null)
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
