using System.Runtime.CompilerServices;

namespace ClusterMcd.Clustering.Shapes.Ovals;

/// <summary>The map from the rows' units to those that ovals are computed in: (value − origin) / unit, in some columns.</summary>
/// <param name="Columns">The columns that are kept, in rising order.</param>
/// <param name="Origins">For each of those.</param>
/// <param name="Units">For each of those, positive.</param>
internal sealed record ColumnScale(int[] Columns, double[] Origins, double[] Units)
{
    /// <summary>A column that spans less counts as constant, so that dividing by its unit cannot overflow.</summary>
    private const double LeastSpan = 1e-200;

    /// <summary>The least deviation as a share of a column's span. Only rows of next to no weight can lie that far out.</summary>
    private const double LeastShareOfSpan = 1e-6;

    /// <summary>Values are held within this size, so that a new row far from all ovals still has a finite cost.</summary>
    private const double Largest = 1e100;

    private readonly double[] factors = Array.ConvertAll(Units, unit => 1 / unit);

    /// <summary>Returns the scale that gives mean 0 and deviation 1 to the columns that vary among rows of positive weight.</summary>
    public static ColumnScale Of(RowStore rows)
    {
        double[] lowest = [.. Enumerable.Repeat(double.PositiveInfinity, rows.Columns)];
        double[] highest = [.. Enumerable.Repeat(double.NegativeInfinity, rows.Columns)];
        Widen(rows, lowest, highest);
        int[] columns = [.. Enumerable.Range(0, rows.Columns).Where(column => highest[column] - lowest[column] > LeastSpan)];

        // In units of the span, no square overflows or vanishes.
        var bySpan = new ColumnScale(
            columns,
            Array.ConvertAll(columns, column => lowest[column]),
            Array.ConvertAll(columns, column => highest[column] - lowest[column])
        );
        var spanned = new StandardRows(rows, bySpan);
        Moments all = Moments.Of(spanned, new(columns.Length, IsDiagonal: true), spanned.Weighted, spanned.CreateBlock());
        return new(
            columns,
            [.. all.Mean.Select((mean, i) => bySpan.Origins[i] + mean * bySpan.Units[i])],
            [.. all.Scatter.Select((sum, i) => Math.Max(LeastShareOfSpan, Math.Sqrt(sum / all.Weight)) * bySpan.Units[i])]
        );
    }

    /// <summary>Writes a row's scaled values to the places first, first + stride, and so on.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Apply(ReadOnlySpan<double> row, Span<double> target, int first, int stride)
    {
        for (int column = 0; column < Columns.Length; column++)
            target[first + column * stride] = Scaled(row[Columns[column]], Origins[column], factors[column]);
    }

    /// <summary>Scales one value, by the reciprocal of its unit.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Scaled(double value, double origin, double factor) =>
        double.MinNative(Largest, double.MaxNative(-Largest, (value - origin) * factor));

    [MethodImpl(Hot.Path)]
    private static void Widen(RowStore rows, double[] lowest, double[] highest)
    {
        for (int row = 0; row < rows.Count; row++)
        {
            if (rows.WeightOf(row) == 0)
                continue;
            ReadOnlySpan<double> values = rows[row];
            for (int column = 0; column < values.Length; column++)
            {
                lowest[column] = double.MinNative(lowest[column], values[column]);
                highest[column] = double.MaxNative(highest[column], values[column]);
            }
        }
    }
}
