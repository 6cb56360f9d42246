using System.Numerics;
using System.Runtime.CompilerServices;
using ClusterMcd.Tables.Loading;

namespace ClusterMcd.Tables.Preparing;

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

    /// <summary>A value of this column for people, with more digits where its spread is small beside its size.</summary>
    public string Format(double value, int leastDigits = 6)
    {
        if (Math.Abs(value) < 1e-12 * Deviation)
            return "0";
        double sharedDigits = Deviation > 0 ? Math.Floor(Math.Log10(Math.Abs(value))) - Math.Floor(Math.Log10(Deviation)) : 0;
        return Text.Number(value, (int)Math.Clamp(sharedDigits + 3, leastDigits, 15));
    }

    public static ColumnStatistics OfOne(double value, double weight) => new(weight, value, 0, value, value);

    public static ColumnStatistics[] Of(NumericTable table, int threads)
    {
        if (table.Sparse is { } sparse)
            return sparse.Statistics(table.Columns, table.Weights);

        // Threads take whole columns, so that their number changes no sum.
        const int ColumnsAtOnce = 128;
        var parts = new ColumnStatistics[(table.Columns + ColumnsAtOnce - 1) / ColumnsAtOnce][];
        ColumnStatistics[] Part(int first, int count) =>
            table.Floats is { } floats ? Of(table, floats, first, count) : Of(table, table.Doubles, first, count);
        if (parts.Length == 1)
            return Part(0, table.Columns);
        Parallel.For(0, parts.Length, new() { MaxDegreeOfParallelism = threads }, part =>
            parts[part] = Part(part * ColumnsAtOnce, Math.Min(ColumnsAtOnce, table.Columns - part * ColumnsAtOnce))
        );
        return [.. parts.SelectMany(part => part)];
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

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static ColumnStatistics[] Of<T>(NumericTable table, T[] numbers, int first, int columns)
        where T : INumber<T>
    {
        var sums = new Sums[columns];
        Array.Fill(sums, new() { Min = double.MaxValue, Max = double.MinValue });
        for (int row = 0; row < table.Count; row++)
        {
            double weight = table.Weights?[row] ?? 1;
            ReadOnlySpan<T> values = numbers.AsSpan(row * table.Columns + first, sums.Length);
            for (int column = 0; column < sums.Length && weight > 0; column++)
                sums[column].Add(double.CreateTruncating(values[column]), weight);
        }

        double[] means = Array.ConvertAll(sums, sum => sum.Weight > 0 ? Math.Clamp(sum.Total / sum.Weight, sum.Min, sum.Max) : 0);
        double[] squares = new double[columns];
        for (int row = 0; row < table.Count; row++)
        {
            double weight = table.Weights?[row] ?? 1;
            ReadOnlySpan<T> values = numbers.AsSpan(row * table.Columns + first, squares.Length);
            for (int column = 0; column < squares.Length; column++)
            {
                double offset = double.CreateTruncating(values[column]) - means[column];
                if (!double.IsNaN(offset))
                    squares[column] += weight * offset * offset;
            }
        }

        var found = new ColumnStatistics[columns];
        for (int column = 0; column < columns; column++)
        {
            if (sums[column].Weight > 0)
                found[column] = new(sums[column].Weight, means[column], squares[column], sums[column].Min, sums[column].Max);
        }

        return found;
    }

    private struct Sums
    {
        public double Weight;
        public double Total;
        public double Min;
        public double Max;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add(double value, double weight)
        {
            if (double.IsNaN(value))
                return;
            Weight += weight;
            Total += weight * value;
            Min = double.MinNative(Min, value);
            Max = double.MaxNative(Max, value);
        }
    }
}
