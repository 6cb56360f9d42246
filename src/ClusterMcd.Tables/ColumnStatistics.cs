using System.Numerics;
using System.Runtime.CompilerServices;

namespace ClusterMcd.Tables;

/// <summary>Weighted moments of a column's values that are present. Those of several shards can be merged.</summary>
/// <param name="Weight">The total weight.</param>
/// <param name="Mean">The weighted mean.</param>
/// <param name="Squares">Σ w(value − mean)².</param>
/// <param name="Min">The smallest value.</param>
/// <param name="Max">The largest value.</param>
public readonly record struct ColumnStatistics(double Weight, double Mean, double Squares, double Min, double Max)
{
    /// <summary>The population standard deviation. Exactly 0 for a constant column, whatever the rounding.</summary>
    public double Deviation => Max > Min ? Math.Sqrt(Squares / Weight) : 0;

    public static ColumnStatistics[] Of(NumericTable table, int threads)
    {
        // Threads take whole columns, so that their number changes no sum.
        const int ColumnsAtOnce = 128;
        var parts = new ColumnStatistics[(table.Columns + ColumnsAtOnce - 1) / ColumnsAtOnce][];
        Parallel.For(0, parts.Length, new() { MaxDegreeOfParallelism = threads }, part =>
        {
            int first = part * ColumnsAtOnce;
            int count = Math.Min(ColumnsAtOnce, table.Columns - first);
            parts[part] = table.Floats is { } floats ? Of(table, floats, first, count) : Of(table, table.Doubles, first, count);
        });
        return [.. parts.SelectMany(part => part)];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static ColumnStatistics[] Of<T>(NumericTable table, T[] numbers, int first, int columns)
        where T : INumber<T>
    {
        var found = new ColumnStatistics[columns];
        double[] weights = new double[columns];
        double[] sums = new double[columns];
        double[] squares = new double[columns];
        double[] low = [.. Enumerable.Repeat(double.MaxValue, columns)];
        double[] high = [.. Enumerable.Repeat(double.MinValue, columns)];
        foreach (bool centered in (ReadOnlySpan<bool>)[false, true])
        {
            for (int row = 0; row < table.Count; row++)
            {
                double weight = table.Weights?[row] ?? 1;
                ReadOnlySpan<T> values = weight > 0 ? numbers.AsSpan(row * table.Columns + first, columns) : [];
                for (int column = 0; column < values.Length; column++)
                {
                    double value = double.CreateTruncating(values[column]);
                    if (double.IsNaN(value))
                        continue;
                    if (centered)
                    {
                        squares[column] += weight * (value - found[column].Mean) * (value - found[column].Mean);
                        continue;
                    }

                    weights[column] += weight;
                    sums[column] += weight * value;
                    low[column] = double.MinNative(low[column], value);
                    high[column] = double.MaxNative(high[column], value);
                }
            }

            for (int column = 0; column < columns; column++)
            {
                if (weights[column] > 0)
                    found[column] = new(
                        weights[column],
                        Math.Clamp(sums[column] / weights[column], low[column], high[column]),
                        squares[column],
                        low[column],
                        high[column]
                    );
            }
        }

        return found;
    }

    public ColumnStatistics Merge(ColumnStatistics other)
    {
        if (Weight == 0 || other.Weight == 0)
            return Weight == 0 ? other : this;
        double weight = Weight + other.Weight;
        double shift = other.Mean - Mean;
        double share = other.Weight / weight;
        return new(
            weight,
            Mean + shift * share,
            Squares + other.Squares + shift * shift * Weight * share,
            Math.Min(Min, other.Min),
            Math.Max(Max, other.Max)
        );
    }
}
